package client

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
)

// Import is a CSV file or an Excel workbook. With DryRun it is checked, and nothing changes.
type Import struct {
	File   []byte
	DryRun bool
}

// ImportResult says what an import did, or on a dry run would do.
type ImportResult struct {
	DryRun         bool     `json:"dry_run"`
	Rows           int      `json:"rows"`
	Created        int      `json:"created"`
	Invited        int      `json:"invited"`
	Updated        int      `json:"updated"`
	Unchanged      int      `json:"unchanged"`
	Skipped        int      `json:"skipped"`
	Columns        []string `json:"columns"`
	IgnoredColumns []string `json:"ignored_columns"`
	Warnings       []string `json:"warnings"`
	// Invitations have only their IDs, addresses and tokens. Only a service key that acts for a person gets them.
	Invitations []Invitation `json:"invitations"`
}

// ImportUsers adds or invites the people of a table, all or none. An [Error] has each fault with its row.
func (c *Client) ImportUsers(ctx context.Context, table Import) (ImportResult, error) {
	return fetch[ImportResult](ctx, c, table.request("users"))
}

// ImportResources creates the environments and resources of a table, all or none.
func (c *Client) ImportResources(ctx context.Context, table Import) (ImportResult, error) {
	return fetch[ImportResult](ctx, c, table.request("resources"))
}

func (table Import) request(kind string) request {
	r := post(file(table.File), "import", kind).where("dry_run", strconv.FormatBool(table.DryRun))
	r.long = true
	return r
}

// export streams a list as CSV. It is not retried once any of it has been written.
func (c *Client) export(ctx context.Context, r request, to io.Writer) error {
	r.long = true
	return c.exchange(ctx, r.where("format", "csv"), func(response *http.Response) (bool, error) {
		if response.StatusCode != http.StatusOK || !strings.HasPrefix(response.Header.Get("Content-Type"), "text/csv") {
			_, again, err := read[struct{}](c, r, response)
			return again, cmp.Or(err, fmt.Errorf("%w: %s did not answer with CSV", ErrUnavailable, c.link.base))
		}
		if _, err := io.Copy(to, response.Body); err != nil {
			return false, fmt.Errorf("%w: copying the file: %w", ErrUnavailable, err)
		}
		return false, nil
	})
}
