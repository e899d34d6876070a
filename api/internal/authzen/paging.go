package authzen

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"fmt"

	"github.com/ambit-authz/ambit/internal/directory/paging"
)

type pageRequest struct {
	Token string `json:"token"`
	// DraftToken is the name that drafts of the specification used. Ignoring it would hand their
	// clients the first page for ever.
	DraftToken string `json:"next_token"`
	Limit      uint64 `json:"limit"`
}

type pageAnswer struct {
	NextToken string `json:"next_token"`
	Count     int    `json:"count"`
}

// pager is the page that a request asks for, of one search.
type pager struct {
	paging.Page
	search []string
}

// A token is a checksum, the limit and the directory's cursor. The checksum ties them to one search.
// It holds no secret: every page is authorized afresh.
const (
	sumSize     = 8
	cursorStart = sumSize + 2
)

// open reads the page of the search that some words identify. A later page may omit the limit, as
// the specification's own example does, but may not change it.
func (r pageRequest) open(search ...string) (pager, error) {
	asked := int(min(r.Limit, paging.MaxLimit))
	p := pager{paging.Page{Limit: cmp.Or(asked, paging.DefaultLimit)}, search}
	token := cmp.Or(r.Token, r.DraftToken)
	if token == "" {
		return p, nil
	}
	if raw, err := base64.RawURLEncoding.DecodeString(token); err == nil && len(raw) > cursorStart {
		p.Limit, p.Cursor = cmp.Or(asked, int(binary.BigEndian.Uint16(raw[sumSize:]))), string(raw[cursorStart:])
	}
	if p.Limit == 0 || p.token(p.Cursor) != token {
		return pager{}, badRequest("page.token is not from this search: repeat the first request with the last answer's next_token, or leave it out to start again")
	}
	return p, nil
}

// token is empty, as the cursor is, after the last page.
func (p pager) token(cursor string) string {
	if cursor == "" {
		return ""
	}
	sum := sha256.Sum256(fmt.Appendf(nil, "%q %d %q", p.search, p.Limit, cursor))
	return base64.RawURLEncoding.EncodeToString(append(binary.BigEndian.AppendUint16(sum[:sumSize], uint16(p.Limit)), cursor...))
}
