package chaos_test

import (
	"strings"
	"testing"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// deployment is an installation as the manual advises it: two replicas, two SpiceDB nodes, and a
// PostgreSQL with a synchronous standby. Each connection passes through a relay that a test can cut.
type deployment struct {
	*installation
	replicas         []*replica
	nodes            [2]*testenv.SpiceDB
	primary, standby *testenv.Postgres
	// database is the name that leads to the primary, for the nodes and the operator's commands.
	database *testenv.Relay
	// These are each replica's own ways to the primary and to a node.
	toDatabase, toSpiceDB [2]*testenv.Relay
}

func deploy(t *testing.T) *deployment {
	testenv.Tool(t, "spicedb")
	d := &deployment{primary: testenv.StartPostgres(t)}
	d.database = testenv.StartRelay(t, d.primary.Addr)
	via := func(url string, relay *testenv.Relay) string {
		return strings.Replace(url, d.primary.Addr, relay.Addr, 1)
	}
	directory, datastore := d.primary.Database(t), d.primary.DatabaseInByteOrder(t)
	d.nodes[0] = testenv.StartSpiceDB(t, via(datastore, d.database))
	d.nodes[1] = d.nodes[0].StartPeer(t)
	testenv.AddSpiceDBIndexes(t, datastore)
	d.standby = d.primary.StartSynchronousStandby(t)

	d.installation = distributedOn(t, via(directory, d.database), d.nodes[0])
	for i, node := range d.nodes {
		d.toDatabase[i], d.toSpiceDB[i] = testenv.StartRelay(t, d.primary.Addr), testenv.StartRelay(t, node.Endpoint)
		r := d.replica()
		r.variables = []string{"AMBIT_DATABASE_URL=" + via(directory, d.toDatabase[i]), "AMBIT_SPICEDB_ENDPOINT=" + d.toSpiceDB[i].Addr}
		r.start()
		d.replicas = append(d.replicas, r)
	}
	return d
}

// promote makes the standby the primary, which must be dead, and points every name at it.
func (d *deployment) promote() {
	d.standby.Promote(d.t)
	d.primary, d.standby = d.standby, nil
	for _, relay := range append(d.toDatabase[:], d.database) {
		relay.LeadTo(d.primary.Addr)
	}
}
