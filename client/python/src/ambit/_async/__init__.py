"""The parts of the client that wait on the network. The generator writes `ambit._sync` from those for asyncio."""
