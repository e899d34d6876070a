package api

import (
	"context"
	"net/http"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/internal/formats/csvout"
)

// rowsPerTimeout is how far an export must get within each RequestTimeout.
const rowsPerTimeout = 1000

// exporter answers with CSV files.
type exporter struct{ timeout time.Duration }

// export streams a CSV file. It may take any time as long as it keeps moving. Rows are buffered, so
// a refusal, which comes before the first, is still answered in the envelope; fail cuts the
// connection for an error that comes too late for that.
func (e exporter) export(c *gin.Context, filename string, header []string, rows func(ctx context.Context, write func(cells ...string) error) error) error {
	ctx, cancel := context.WithCancel(c.Request.Context())
	defer cancel()
	stalled := time.AfterFunc(e.timeout, cancel)
	defer stalled.Stop()

	file, written := csvout.NewWriter(csvAnswer{c, filename}, header...), 0
	err := rows(ctx, func(cells ...string) error {
		if written%rowsPerTimeout == 0 {
			stalled.Reset(e.timeout)
			// This fails only where there is no connection.
			_ = http.NewResponseController(c.Writer).SetWriteDeadline(time.Now().Add(e.timeout))
		}
		written++
		return file.Write(cells...)
	})
	if err != nil {
		return err
	}
	return file.Flush()
}

// csvAnswer sets the headers of a download with its first bytes.
type csvAnswer struct {
	c        *gin.Context
	filename string
}

func (a csvAnswer) Write(p []byte) (int, error) {
	if !a.c.Writer.Written() {
		a.c.Header("Content-Type", csvout.ContentType)
		a.c.Header("Content-Disposition", `attachment; filename="`+a.filename+`"`)
	}
	return a.c.Writer.Write(p)
}
