package server

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/ambit-authz/ambit/internal/directory"
)

// The control socket speaks HTTP. A request's body is the operation's arguments in JSON, and then
// its input; the response is a sequence of frames. It asks for no credential, because whoever can
// open it can also write the databases beside it.
const controlPath = "/v1/"

// frame has one field set. A result or an error ends the response.
type frame struct {
	Progress *Progress       `json:"progress,omitempty"`
	Output   []byte          `json:"output,omitempty"`
	Result   json.RawMessage `json:"result,omitempty"`
	Error    string          `json:"error,omitempty"`
}

var errOtherVersion = errors.New("the running server does not know this command: use the ambit binary that it was started from")

// listenControl binds the folder's socket, replacing one that a crash left behind.
func listenControl(f *folder) (net.Listener, error) {
	if err := os.Remove(f.file(socketFile)); err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, err
	}
	listener, err := atSocket(f.path, func(address string) (net.Listener, error) { return net.Listen("unix", address) })
	if err != nil {
		return nil, err
	}
	if err := os.Chmod(f.file(socketFile), 0o600); err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	return listener, nil
}

func controlHandler(d *directory.Directory) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		frames := &frameWriter{response: w}
		result, err := func() (json.RawMessage, error) {
			run := operations[strings.TrimPrefix(r.URL.Path, controlPath)]
			if run == nil {
				return nil, errOtherVersion
			}
			if err := http.NewResponseController(w).EnableFullDuplex(); err != nil {
				return nil, err
			}
			var arguments json.RawMessage
			body := json.NewDecoder(r.Body)
			if err := body.Decode(&arguments); err != nil {
				return nil, err
			}
			progress := func(p Progress) { _ = frames.send(frame{Progress: &p}) } // a lost caller cancels the context
			return run(r.Context(), d, Streams{io.MultiReader(body.Buffered(), r.Body), frames, progress}, arguments)
		}()
		last := frame{Result: result}
		if err != nil {
			last = frame{Error: err.Error()}
		}
		_ = frames.send(last) // there is nobody else to tell
	})
}

type frameWriter struct {
	mu       sync.Mutex
	response http.ResponseWriter
}

func (w *frameWriter) send(f frame) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if err := json.NewEncoder(w.response).Encode(f); err != nil {
		return err
	}
	return http.NewResponseController(w.response).Flush()
}

func (w *frameWriter) Write(data []byte) (int, error) {
	if err := w.send(frame{Output: data}); err != nil {
		return 0, err
	}
	return len(data), nil
}

// watchedReader remembers why its reader failed, of which the server sees only the effect.
type watchedReader struct {
	io.Reader
	err atomic.Pointer[error]
}

func (r *watchedReader) Read(data []byte) (int, error) {
	n, err := r.Reader.Read(data)
	if err != nil && !errors.Is(err, io.EOF) {
		r.err.Store(&err)
	}
	return n, err
}

// callControl runs an operation in the server at the other end of conn.
func callControl(ctx context.Context, conn net.Conn, name string, arguments json.RawMessage, streams Streams) (json.RawMessage, error) {
	input := &watchedReader{Reader: streams.Input}
	var body io.Reader = bytes.NewReader(arguments)
	if streams.Input != nil {
		body = io.MultiReader(body, input)
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, "http://ambit"+controlPath+name, body)
	if err != nil {
		return nil, err
	}
	request.Close = true // or the server would wait to drain input that the operation left unread
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()

	// The request is written beside the reading, and by hand: http.Transport would lose the answer of
	// an operation that fails before it has read all its input.
	go func() {
		if request.Write(conn) != nil {
			_ = conn.(*net.UnixConn).CloseWrite() // the server sees a body that was cut short
		}
	}()
	lost := func(err error) error {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		return fmt.Errorf("the server went away before the command ended: %w", err)
	}
	response, err := http.ReadResponse(bufio.NewReader(conn), request)
	if err != nil {
		return nil, lost(err)
	}
	for frames := json.NewDecoder(response.Body); ; {
		var f frame
		switch err := frames.Decode(&f); {
		case err != nil:
			return nil, lost(err)
		case f.Error != "" && input.err.Load() != nil:
			return nil, *input.err.Load()
		case f.Error != "":
			return nil, errors.New(f.Error)
		case f.Result != nil:
			return f.Result, nil
		case f.Progress != nil:
			streams.Progress(*f.Progress)
		default:
			if _, err := streams.Output.Write(f.Output); err != nil {
				return nil, err
			}
		}
	}
}
