//go:build unix

package embedded

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"github.com/authzed/spicedb/pkg/tuple"
	"github.com/stretchr/testify/require"
)

// world is tenants on the default model, each with its people, five environments and 400 agents.
type world struct{ tenants, people int }

const environmentsPerTenant, agentsPerTenant = 5, 400

func (w world) tuples(tenant int) []string {
	roles := []string{"owner", "manager", "manager", "member", "member", "member", "member", "viewer", "viewer", "viewer"}
	t := fmt.Sprint("t", tenant)
	tuples := []string{"tenant:" + t + "#staff@platform:ambit", "tenant:" + t + "#plan_enterprise@user:*"}
	for e := range environmentsPerTenant {
		tuples = append(tuples, fmt.Sprintf("environment:%s/e%d#parent@tenant:%[1]s", t, e))
	}
	for p := range w.people {
		role, person := roles[p%len(roles)], fmt.Sprintf("@user:%s-u%d", t, p)
		if p/len(roles)%5 != 4 {
			tuples = append(tuples, "tenant:"+t+"#"+role+person)
			continue
		}
		tuples = append(tuples, "tenant:"+t+"#scoped_"+role+person, fmt.Sprintf("environment:%s/e%d#%s%s", t, p%environmentsPerTenant, role, person))
	}
	for a := range agentsPerTenant {
		tuples = append(tuples,
			fmt.Sprintf("agent:%s/a%d#parent@environment:%[1]s/e%[3]d", t, a, a%environmentsPerTenant),
			fmt.Sprintf("agent:%s/a%d#owner@user:%[1]s-u%[3]d", t, a, a%w.people))
	}
	return tuples
}

func (w world) open(b *testing.B) *SpiceDB {
	s := openDefaultModel(b)
	upload, err := v1.NewPermissionsServiceClient(s.Conn()).ImportBulkRelationships(b.Context())
	require.NoError(b, err)
	for tenant := range w.tenants {
		batch := &v1.ImportBulkRelationshipsRequest{}
		for _, text := range w.tuples(tenant) {
			batch.Relationships = append(batch.Relationships, tuple.ToV1Relationship(tuple.MustParse(text)))
		}
		require.NoError(b, upload.Send(batch))
	}
	_, err = upload.CloseAndRecv()
	require.NoError(b, err)
	return s
}

func openDefaultModel(b *testing.B) *SpiceDB {
	text, err := os.ReadFile("../../schema/models/default.zed")
	require.NoError(b, err)
	s := open(b, Options{})
	writeSchema(b, s, string(text))
	return s
}

// cpuNanos is the process's CPU time. It includes Go's collector, and depends less than wall time on other load.
func cpuNanos(b *testing.B) int64 {
	var usage syscall.Rusage
	require.NoError(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return usage.Utime.Nano() + usage.Stime.Nano()
}

func reportCPU(b *testing.B, start int64) {
	b.ReportMetric(float64(cpuNanos(b)-start)/1000/float64(b.N), "cpu-µs/op")
}

// BenchmarkCheckBulk asks about all 400 agents of a tenant for one person, as a filtered list does.
func BenchmarkCheckBulk(b *testing.B) {
	w := world{10, 100}
	client := v1.NewPermissionsServiceClient(w.open(b).Conn())
	random := rand.New(rand.NewPCG(1, 0))
	defer reportCPU(b, cpuNanos(b))
	for b.Loop() {
		tenant := random.IntN(w.tenants)
		req := &v1.CheckBulkPermissionsRequest{Consistency: fullyConsistent}
		subject := user(fmt.Sprintf("t%d-u%d", tenant, random.IntN(w.people)))
		for a := range agentsPerTenant {
			req.Items = append(req.Items, &v1.CheckBulkPermissionsRequestItem{
				Resource: &v1.ObjectReference{ObjectType: "agent", ObjectId: fmt.Sprintf("t%d/a%d", tenant, a)}, Permission: "agent_update", Subject: subject,
			})
		}
		_, err := client.CheckBulkPermissions(b.Context(), req)
		require.NoError(b, err)
	}
}

// BenchmarkWrite writes batches that each require and advance a sequence tuple.
func BenchmarkWrite(b *testing.B) {
	for _, size := range []int{3, 1000} {
		b.Run(fmt.Sprint(size, " updates"), func(b *testing.B) {
			s := openDefaultModel(b)
			write(b, s, "sequence:t#at_step@step:0")
			client := v1.NewPermissionsServiceClient(s.Conn())
			for step := 0; b.Loop(); step++ {
				b.StopTimer()
				req := updates(slices.Concat(
					[]string{fmt.Sprint("-sequence:t#at_step@step:", step), fmt.Sprint("sequence:t#at_step@step:", step+1)},
					world{people: 200}.tuples(step)[:size-2])...)
				req.OptionalPreconditions = []*v1.Precondition{{
					Operation: v1.Precondition_OPERATION_MUST_MATCH,
					Filter:    tuple.ToV1Filter(tuple.MustParse(fmt.Sprint("sequence:t#at_step@step:", step))),
				}}
				b.StartTimer()
				_, err := client.WriteRelationships(b.Context(), req)
				require.NoError(b, err)
			}
		})
	}
}

func BenchmarkOpenAndClose(b *testing.B) {
	path := filepath.Join(b.TempDir(), "spicedb.db")
	for b.Loop() {
		s, err := Open(b.Context(), Options{Path: path})
		require.NoError(b, err)
		require.NoError(b, s.Close())
	}
}
