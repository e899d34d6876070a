package server

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"time"

	"github.com/ambit-authz/ambit/internal/directory"
)

// Operation is something an operator does to an installation from the command line. It runs where
// the data is open: inside the embedded server, if one holds the data folder, and otherwise in the
// calling process. In is a struct; it and Out must survive a round trip through JSON.
//
// To add one, declare a package-level variable with Define and call its Run method.
type Operation[In, Out any] struct {
	name string
	run  func(context.Context, *directory.Directory, Streams, In) (Out, error)
}

// Job is what a running operation works with: the one part of the directory that it uses, and its streams.
type Job[Part any] struct {
	Part Part
	Streams
}

// Streams connect an operation to its caller, whichever process it runs in. A caller may leave any
// of them nil; the operation always finds all three.
type Streams struct {
	// Input is bulk data for the operation. If the caller goes away it fails, and never just ends.
	Input io.Reader
	// Output takes bulk data from the operation.
	Output io.Writer
	// Progress may be called as often as the operation likes.
	Progress func(Progress)
}

// Progress says how far one stage of an operation has come. Total is 0 if it is not known.
type Progress struct {
	Stage string `json:"stage"`
	Done  int    `json:"done"`
	Total int    `json:"total"`
}

// operations holds every operation by name, in the form that the control socket calls. It is
// written only while packages are initialized.
var operations = map[string]func(context.Context, *directory.Directory, Streams, json.RawMessage) (json.RawMessage, error){}

// Define registers an operation under a unique name. The function part picks what it works with.
func Define[Part, In, Out any](name string, part func(*directory.Directory) Part, do func(context.Context, Job[Part], In) (Out, error)) Operation[In, Out] {
	if operations[name] != nil {
		panic("server: two operations are named " + name)
	}
	run := func(ctx context.Context, d *directory.Directory, streams Streams, in In) (Out, error) {
		return do(ctx, Job[Part]{part(d), streams}, in)
	}
	operations[name] = func(ctx context.Context, d *directory.Directory, streams Streams, arguments json.RawMessage) (json.RawMessage, error) {
		// A newer command may send an option, such as a dry run, that must not be ignored.
		decoder := json.NewDecoder(bytes.NewReader(arguments))
		decoder.DisallowUnknownFields()
		var in In
		if err := decoder.Decode(&in); err != nil {
			return nil, fmt.Errorf("%w (%w)", errOtherVersion, err)
		}
		out, err := run(ctx, d, streams, in)
		if err != nil {
			return nil, err
		}
		return json.Marshal(out)
	}
	return Operation[In, Out]{name, run}
}

// lockPatience is how long Run waits for a folder whose holder does not answer: a server that is
// starting or stopping, or another command.
const lockPatience = 30 * time.Second

// Run performs the operation on the installation in storage. It creates one only if storage names
// a model or sets Create.
func (op Operation[In, Out]) Run(ctx context.Context, storage Storage, in In, streams Streams) (out Out, err error) {
	if streams.Output == nil {
		streams.Output = io.Discard
	}
	if streams.Progress == nil {
		streams.Progress = func(Progress) {}
	}
	if err := storage.validate(); err != nil {
		return out, err
	}
	if storage.Embedded() && storage.Model == nil && !storage.Create {
		if _, err := os.Stat(filepath.Join(storage.Data, directoryFile)); errors.Is(err, os.ErrNotExist) {
			return out, fmt.Errorf("there is no Ambit data in %s: name the server's folder with --data, or its database with --database-url", storage.Data)
		}
	}
	for deadline := time.Now().Add(lockPatience); ; time.Sleep(100 * time.Millisecond) {
		if storage.Embedded() {
			conn, err := atSocket(storage.Data, func(address string) (net.Conn, error) { return net.Dial("unix", address) })
			if err == nil {
				return op.runInServer(ctx, conn, in, streams)
			}
		}
		opened, err := open(ctx, Config{Storage: storage, DecisionCache: NoCache, RelationshipCache: NoCache})
		if err == nil {
			return op.runHere(ctx, opened, in, streams)
		}
		if !errors.Is(err, errInUse) || time.Now().After(deadline) || ctx.Err() != nil {
			return out, err
		}
	}
}

func (op Operation[In, Out]) runHere(ctx context.Context, opened *installation, in In, streams Streams) (Out, error) {
	if streams.Input == nil {
		streams.Input = bytes.NewReader(nil)
	}
	out, err := op.run(ctx, opened.directory, streams, in)
	return out, errors.Join(err, opened.Close())
}

func (op Operation[In, Out]) runInServer(ctx context.Context, conn net.Conn, in In, streams Streams) (out Out, err error) {
	defer func() { _ = conn.Close() }()
	arguments, err := json.Marshal(in)
	if err != nil {
		return out, err
	}
	result, err := callControl(ctx, conn, op.name, arguments, streams)
	if err != nil {
		return out, err
	}
	err = json.Unmarshal(result, &out)
	return out, err
}
