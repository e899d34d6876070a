package chaos_test

import (
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

const cannotWrite = "its disk is full or read-only"

// awaitRefusal makes changes until one is refused for want of room, and checks that it left nothing.
func awaitRefusal(r *replica, tr *traffic) (refused string) {
	tr.t.Helper()
	tr.await("a refusal", func() bool {
		refused = fmt.Sprint("person-", tr.now())
		a := r.ask("acme", "POST /users", fmt.Sprintf(`{"id":%q,"role":"viewer"}`, refused))
		require.True(tr.t, a.acknowledged() || a.status == http.StatusServiceUnavailable, a)
		return strings.Contains(a.body, cannotWrite)
	})
	require.Equal(tr.t, http.StatusNotFound, r.ask("acme", "GET /users/"+refused, "").status)
	return refused
}

// The server gets a mount namespace of its own, in which its data folder is a small tmpfs.
func TestTheDiskFillsUnderTraffic(t *testing.T) {
	t.Parallel()
	in := embedded(t)
	inNamespace := func(args ...string) *exec.Cmd {
		const script = `mkdir -p disk && mount -t tmpfs -o size=64m tmpfs disk && exec "$@"`
		cmd := in.command()
		cmd.Path, cmd.Args = "/bin/sh", append([]string{"sh", "-c", script, "sh"}, args...)
		cmd.SysProcAttr = &syscall.SysProcAttr{
			Cloneflags:  syscall.CLONE_NEWUSER | syscall.CLONE_NEWNS,
			UidMappings: []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}},
			GidMappings: []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: 1}},
		}
		return cmd
	}
	if out, err := inNamespace("true").CombinedOutput(); err != nil {
		t.Skipf("this system lets no user mount a tmpfs; TestFilesCannotGrow covers the same ground: %v %s", err, out)
	}
	r := in.replica()
	r.launch(inNamespace(testenv.Ambit(t), "serve", "--data", "disk/data"))
	r.Await(t, r.ready)
	disk := fmt.Sprintf("/proc/%d/cwd/disk", r.Pid())
	in.variables = append(in.variables, "AMBIT_DATA="+disk+"/data")
	r.addAcme()
	tr := startTraffic(t, []*replica{r})

	rounds := times(1, 10)
	for round := range rounds {
		require.ErrorIs(t, os.WriteFile(disk+"/filler", make([]byte, 64<<20), 0o600), syscall.ENOSPC)
		refused := awaitRefusal(r, tr)
		if round == 0 {
			in.run("backup", "while-full.gz")
		}
		require.NoError(t, os.Remove(disk+"/filler"))
		tr.recovery()
		tr.flow()
		require.False(t, r.may(refused, "agent.view"))
	}
	t.Logf("filled the disk %d times", rounds)
	tr.judge()
}

// A limit on the size of files needs no privilege, and can outlast a crash.
func TestFilesCannotGrow(t *testing.T) {
	t.Parallel()
	in := embedded(t)
	r := in.serve(1)[0]
	r.addAcme()
	in.run("backup", "early.gz")
	tr := startTraffic(t, []*replica{r})
	var usual unix.Rlimit
	require.NoError(t, unix.Getrlimit(unix.RLIMIT_FSIZE, &usual))
	limit := func(size uint64) {
		require.NoError(t, unix.Prlimit(r.Pid(), unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: size, Max: usual.Max}, nil))
	}

	limit(1000)
	awaitRefusal(r, tr)
	out, err := in.command("restore", "early.gz", "--replace").CombinedOutput()
	require.EqualError(t, err, "exit status 2")
	require.Contains(t, string(out), "nothing was restored: there is no room")
	limit(usual.Cur)
	tr.recovery()
	tr.flow()

	limit(1000)
	refused := awaitRefusal(r, tr)
	r.Kill()
	cramped := in.command()
	cramped.Path, cramped.Args = "/bin/sh", []string{"sh", "-c", `ulimit -f 1 && exec "$0" serve`, testenv.Ambit(t)}
	r.launch(cramped)
	require.EqualError(t, r.Wait(), "exit status 2")
	require.Contains(t, r.Output(), cannotWrite)

	r.start()
	require.False(t, r.may(refused, "agent.view"))
	tr.judge()
}

// This is what replicas meet when they are pointed at a standby.
func TestPostgreSQLTurnsReadOnly(t *testing.T) {
	t.Parallel()
	in := distributed(t)
	replicas := in.serve(2)
	replicas[0].addAcme()
	tr := startTraffic(t, replicas)
	conn, err := pgconn.Connect(t.Context(), in.databaseURL)
	require.NoError(t, err)
	defer conn.Close(t.Context())
	setReadOnly := func(on bool) {
		require.NoError(t, conn.Exec(t.Context(), fmt.Sprintf(`DO $$ BEGIN
			EXECUTE format('ALTER DATABASE %%I SET default_transaction_read_only = %t', current_database()); END $$`, on)).Close())
		require.NoError(t, conn.Exec(t.Context(),
			"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()").Close())
	}

	setReadOnly(true)
	tr.recovery() // checks are still answered
	awaitRefusal(replicas[0], tr)
	setReadOnly(false)
	tr.judge()
}
