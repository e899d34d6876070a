package api

import (
	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/paging"
)

// pageMeta is the meta of a lookup's page, which has no total.
func (x *exchange) pageMeta(next string) wire.ListMeta {
	meta := x.meta()
	return wire.ListMeta{RequestID: meta.RequestID, Timestamp: meta.Timestamp, NextCursor: next}
}

// listMeta is the meta of a page of one of the directory's lists.
func listMeta[T any](x *exchange, list paging.List[T]) wire.ListMeta {
	meta := x.pageMeta(list.Next)
	meta.Total = &list.Total
	return meta
}

func orEmpty[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}

func orNull[T comparable](value T) *T {
	if value == *new(T) {
		return nil
	}
	return &value
}

func page(limit int, cursor string) paging.Page {
	return paging.Page{Limit: limit, Cursor: cursor}
}
