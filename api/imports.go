package api

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"sync"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/imports"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
)

// An import has this long in all, and this long for its file to arrive.
const (
	importTimeout = time.Hour
	uploadTimeout = 10 * time.Minute
	// listenTimeout is how long the rest of a refused file may take to arrive.
	listenTimeout = 5 * time.Second
)

func (s *server) importWith(run func(context.Context, *request.Caller, imports.Input) (*imports.Result, error)) gin.HandlerFunc {
	return func(c *gin.Context) {
		x := exchangeOf(c)
		x.allow(c, importTimeout)
		read := sync.OnceValues(func() ([]byte, error) {
			// This fails only where there is no connection.
			_ = http.NewResponseController(c.Writer).SetReadDeadline(time.Now().Add(uploadTimeout))
			var file bytes.Buffer
			err := readBody(c, &file, imports.MaxBytes)
			return file.Bytes(), err
		})
		err := s.once(c, read, func() error {
			result, err := run(x.ctx, x.caller, imports.Input{DryRun: c.Query("dry_run") == "true", Read: read})
			if err == nil {
				answerImport(c, result)
			}
			return err
		})
		if err != nil {
			failAndListen(c, err)
		}
	}
}

func answerImport(c *gin.Context, result *imports.Result) {
	x := exchangeOf(c)
	status := http.StatusOK
	if x.caller.Pending() {
		status = http.StatusAccepted
	}
	writeJSON(c, status, wire.ImportResponse{Meta: x.meta(), Data: wire.ImportResult{
		DryRun: result.DryRun, Rows: result.Rows, Created: result.Created, Invited: result.Invited,
		Updated: result.Updated, Unchanged: result.Unchanged, Skipped: result.Skipped,
		Columns: result.Columns, IgnoredColumns: result.IgnoredColumns, Warnings: result.Warnings,
		Invitations: lists.Map(result.Invitations, func(i imports.IssuedInvitation) wire.IssuedInvitation {
			return wire.IssuedInvitation{ID: i.ID, Email: i.Email, Token: i.Token}
		}),
	}})
}

// failAndListen answers at once, and then throws away what more the client sends. Many clients read
// nothing until they have sent everything, and would see a broken connection in place of the refusal.
func failAndListen(c *gin.Context, err error) {
	// These fail only where there is no connection.
	connection := http.NewResponseController(c.Writer)
	_ = connection.EnableFullDuplex()
	c.Header("Connection", "close")
	fail(c, err)
	if c.GetHeader("Expect") == "" && connection.Flush() == nil && connection.SetReadDeadline(time.Now().Add(listenTimeout)) == nil {
		_, _ = io.CopyN(io.Discard, c.Request.Body, imports.MaxSplitBytes)
	}
}
