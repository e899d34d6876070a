package server

import (
	"bytes"
	"context"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/directory"
)

func whole(d *directory.Directory) *directory.Directory { return d }

type copying struct{ Refuse bool }

// ranOn is the directory that copyOperation last ran on.
var ranOn = make(chan *directory.Directory, 1)

var copyOperation = Define("test.copy", whole, func(_ context.Context, job Job[*directory.Directory], in copying) (int64, error) {
	ranOn <- job.Part
	if in.Refuse {
		return 0, errors.New("refused unread")
	}
	job.Progress(Progress{"copying", 1, 2})
	return io.Copy(job.Output, job.Input)
})

var cancelled = make(chan struct{})

var waitOperation = Define("test.wait", whole, func(ctx context.Context, job Job[*directory.Directory], _ struct{}) (struct{}, error) {
	job.Progress(Progress{})
	<-ctx.Done()
	cancelled <- struct{}{}
	return struct{}{}, ctx.Err()
})

func TestAnOperationWorksAlikeWithAndWithoutAServer(t *testing.T) {
	// The folder's path is too long for a socket's address.
	storage := Storage{Data: filepath.Join(t.TempDir(), strings.Repeat("deep", 40))}
	data := bytes.Repeat([]byte(" {\x00\xff\n"), 1<<20)
	works := func() *directory.Directory {
		var out bytes.Buffer
		var seen []Progress
		n, err := copyOperation.Run(t.Context(), storage, copying{}, Streams{bytes.NewReader(data), &out, func(p Progress) { seen = append(seen, p) }})
		require.NoError(t, err)
		<-ranOn
		require.EqualValues(t, len(data), n)
		require.True(t, bytes.Equal(data, out.Bytes()))
		require.Equal(t, []Progress{{"copying", 1, 2}}, seen)

		_, err = copyOperation.Run(t.Context(), storage, copying{Refuse: true}, Streams{Input: bytes.NewReader(data)})
		require.EqualError(t, err, "refused unread")
		<-ranOn

		broken := io.MultiReader(bytes.NewReader(data), iotest.ErrReader(errors.New("bad disk")))
		_, err = copyOperation.Run(t.Context(), storage, copying{}, Streams{Input: broken})
		require.ErrorContains(t, err, "bad disk", "input that is cut short must not pass for all of it")
		return <-ranOn
	}

	_, err := copyOperation.Run(t.Context(), storage, copying{}, Streams{})
	require.ErrorContains(t, err, "there is no Ambit data in")
	require.NoDirExists(t, storage.Data)

	s := start(t, Config{Storage: storage})
	require.True(t, s.Directory() == works())
	require.NoError(t, s.Close())
	require.NoFileExists(t, filepath.Join(storage.Data, socketFile))
	require.False(t, s.Directory() == works())
}

func TestAnInterruptedCommandStopsItsOperation(t *testing.T) {
	storage := Storage{Data: t.TempDir()}
	start(t, Config{Storage: storage})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := waitOperation.Run(ctx, storage, struct{}{}, Streams{Progress: func(Progress) { cancel() }})
	require.ErrorIs(t, err, context.Canceled)
	<-cancelled
}

func TestAServerRefusesWhatANewerCommandAdds(t *testing.T) {
	storage := Storage{Data: t.TempDir()}
	start(t, Config{Storage: storage})
	type newer struct{ DryRun bool }
	for _, name := range []string{"test.copy", "test.unknown"} {
		_, err := Operation[newer, int64]{name: name}.Run(t.Context(), storage, newer{true}, Streams{})
		require.ErrorContains(t, err, errOtherVersion.Error())
	}
	require.Empty(t, ranOn)
}
