package console

import (
	"cmp"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/lists"
)

// pageSize is how many rows a table shows at once.
const pageSize = 25

// table is one of a page's lists. Its place and its order are parameters of the page's address.
type table struct {
	v *visit
	// parameter holds the cursor.
	parameter string
	// usual is the order until someone chooses another. A minus sign before an order's name reverses it.
	usual string
}

// table returns a list that keeps its own order, unless it is given one that its use case offers.
func (v *visit) table(parameter string, usual ...string) table {
	return table{v, parameter, cmp.Or(usual...)}
}

func (t table) sortParameter() string {
	if t.parameter == "after" {
		return "sort"
	}
	return t.parameter + "-sort"
}

func (t table) order() paging.Order {
	by, reversed := strings.CutPrefix(cmp.Or(t.v.Query(t.sortParameter()), t.usual), "-")
	return paging.Order{By: by, Reversed: reversed}
}

// page asks for the rows that the address names.
func (t table) page() paging.Page {
	return paging.Page{Limit: pageSize, Cursor: t.v.Query(t.parameter), Order: t.order()}
}

// sortHeader is the heading of a column by which a table can be sorted.
type sortHeader struct {
	Label, URL string
	// State is the value of aria-sort, or "" unless the table is in this order.
	State string
}

// By returns the heading for an order. It leads to the first page in that order, or reverses the one in force.
func (t table) By(label, order string) sortHeader {
	h := sortHeader{Label: label}
	if current := t.order(); current.By == order && current.Reversed {
		h.State = "descending"
	} else if current.By == order {
		h.State, order = "ascending", "-"+order
	}
	h.URL = t.v.Here(t.parameter, "", t.sortParameter(), order)
	return h
}

// ByAge is By for a list whose own order has the newest first.
func (t table) ByAge(label string) sortHeader {
	if t.order().Reversed {
		return sortHeader{label, t.v.Here(t.parameter, "", t.sortParameter(), ""), "ascending"}
	}
	return sortHeader{label, t.v.Here(t.parameter, "", t.sortParameter(), "-"), "descending"}
}

// rows is one page of a table, with the addresses of the pages around it, if there are such.
type rows[T any] struct {
	table
	Items                 []T
	Total                 int
	First, Previous, Next string
}

func rowsOf[T any](t table, list paging.List[T]) rows[T] {
	return rowsAs(t, list, func(item T) T { return item })
}

func rowsAs[T, Row any](t table, list paging.List[T], row func(T) Row) rows[Row] {
	page := rows[Row]{table: t, Items: lists.Map(list.Items, row), Total: list.Total}
	if list.Previous != "" {
		page.Previous = t.v.Here(t.parameter, list.Previous)
	}
	// A page whose rows have all been removed has no neighbours to name.
	if list.Previous != "" || len(list.Items) == 0 && t.v.Query(t.parameter) != "" {
		page.First = t.v.Here(t.parameter, "")
	}
	if list.Next != "" {
		page.Next = t.v.Here(t.parameter, list.Next)
	}
	return page
}

// search is the text in a list's search field.
func (v *visit) search() string { return strings.TrimSpace(v.Query("q")) }
