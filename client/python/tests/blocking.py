"""Lets a test that is written for Ambit drive AsyncAmbit."""

import inspect

from ambit import AsyncAmbit, AsyncListing


class Blocking:
    def __init__(self, target, runner):
        self._target, self._runner = target, runner

    def __getattr__(self, name):
        method = getattr(self._target, name)
        return lambda *arguments, **options: self._settle(method(*arguments, **options))

    def __iter__(self):
        return self._settle(aiter(self._target))

    def __bool__(self):
        return bool(self._target)

    def __repr__(self):
        return repr(self._target)

    def _settle(self, result):
        if inspect.iscoroutine(result):
            return self._runner.run(result)
        if inspect.isasyncgen(result):
            return self._drain(result)
        return Blocking(result, self._runner) if isinstance(result, AsyncAmbit | AsyncListing) else result

    def _drain(self, items):
        async def step():
            return await anext(items, None)

        while (item := self._runner.run(step())) is not None:
            yield item
