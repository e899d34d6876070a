package records

import (
	"maps"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// The names of the orders that tables offer.
const (
	ByName     = "name"
	ByRole     = "role"
	ByType     = "type"
	ByPlan     = "plan"
	ByMFA      = "mfa"
	ByCreation = "created"
	ByExpiry   = "expires"
	ByLastUse  = "seen"
	// AsInTree puts environments before resources, and each sort by name.
	AsInTree = "tree"
)

// These SQL expressions give a name without its case and accents, so that Émile sorts beside Emma. They cut it out of the
// column search, whose first line is the ID.
const (
	afterID    = "substr(search, instr(search, '\n') + 1)"
	foldedName = "CASE WHEN search = '' THEN lower(name) ELSE " + afterID + " END"
	personName = "CASE WHEN name <> '' THEN substr(" + afterID + ", instr(" + afterID + ", '\n') + 1) WHEN email <> '' THEN " + afterID + " ELSE search END"
	// An account has no such column.
	accountName = "lower(CASE WHEN name <> '' THEN name WHEN email <> '' THEN email ELSE id END)"
)

// TimeOrder writes a column of times with equally many digits.
func TimeOrder(column string) string { return "CAST(" + column + " + 1000000000000000000 AS TEXT)" }

// After returns up to limit matches that follow a key, in the table's order.
func (t Table[T]) After(r Reader, f Filter, key string, limit int) ([]T, error) {
	return t.AfterIn(r, []*Filter{&f}, key, limit)
}

// AfterIn is After for the matches of several filters, no two of which match one row.
func (t Table[T]) AfterIn(r Reader, parts []*Filter, key string, limit int) ([]T, error) {
	return t.byKey().after(r, parts, key, limit)
}

// Page returns one page of the matches, with their total.
func (t Table[T]) Page(r Reader, f *Filter, p paging.Page) (paging.List[T], error) {
	return t.PageIn(r, []*Filter{f}, p)
}

// PageIn is Page for the matches of several filters, no two of which match one row.
func (t Table[T]) PageIn(r Reader, parts []*Filter, p paging.Page) (paging.List[T], error) {
	if p.Order.By == "" {
		return t.byKey().page(r, parts, p)
	}
	order, offered := t.Orders[p.Order.By]
	if !offered {
		return paging.List[T]{}, input.Unknown("sort", "order", p.Order.By, slices.Sorted(maps.Keys(t.Orders)))
	}
	list, err := t.sortedBy(order).page(r, parts, p)
	return paging.With(list, lists.Map(list.Items, func(s sorted[T]) T { return s.item })), err
}

// walk goes through a table's rows in the order of an SQL expression, key, which differs from row to row.
type walk[Row any] struct {
	from, columns, key string
	fields             func(*Row) []any
	keyOf              func(Row) string
	descending         bool
}

func (t Table[T]) byKey() walk[T] {
	return walk[T]{t.From, t.Columns, t.Key, t.Fields, t.KeyOf, t.NewestFirst}
}

// sorted is an item with the text by which it is sorted.
type sorted[T any] struct {
	item T
	key  string
}

// sortedBy walks by an SQL expression, and settles ties by the table's key. No index serves that, so a page reads every match.
func (t Table[T]) sortedBy(order string) walk[sorted[T]] {
	key := "(" + order + " || '\t' || " + t.Key + ")"
	return walk[sorted[T]]{
		from: t.From, columns: t.Columns + ", " + key, key: key, keyOf: func(s sorted[T]) string { return s.key },
		fields: func(s *sorted[T]) []any { return append(t.Fields(&s.item), &s.key) },
	}
}

func (w walk[Row]) after(r Reader, parts []*Filter, key string, limit int) ([]Row, error) {
	rows, order := []Row{}, " ORDER BY "+w.key
	if w.descending {
		order += " DESC"
	}
	for _, part := range parts {
		f := *part
		switch {
		case key == "":
		case w.descending:
			f.And(w.key+" < ?", key)
		default:
			f.above(w.key, key)
		}
		found, err := sqldb.All(r.Ctx, r.SQL, w.fields, "SELECT "+w.columns+f.source(w.from)+order+" LIMIT ?", append(f.Args, limit)...)
		if err != nil {
			return nil, err
		}
		rows = append(rows, found...)
	}
	if len(parts) > 1 {
		if slices.SortFunc(rows, func(a, b Row) int { return strings.Compare(w.keyOf(a), w.keyOf(b)) }); w.descending {
			slices.Reverse(rows)
		}
	}
	return rows[:min(len(rows), limit)], nil
}

// above requires a column to be greater than some text. If the filter begins with such a bound, as those of TypeIs do, it
// raises that one. Given two, SQLite may seek by the lower, and walk from there past every earlier page.
func (f *Filter) above(column, text string) {
	if !strings.HasPrefix(f.condition(), column+" > ? AND ") {
		f.And(column+" > ?", text)
		return
	}
	f.Args = slices.Clone(f.Args)
	f.Args[0] = max(f.Args[0].(string), text)
}

func (w walk[Row]) page(r Reader, parts []*Filter, p paging.Page) (paging.List[Row], error) {
	opened, err := paging.Open(r.Tenant, w.from, p)
	if err != nil {
		return paging.List[Row]{}, err
	}
	if p.Order.Reversed != opened.Backward {
		w.descending = !w.descending
	}
	rows, err := w.after(r, parts, opened.After, opened.Limit+1)
	if err != nil {
		return paging.List[Row]{}, err
	}
	list := paging.CutEitherWay(opened, rows, w.keyOf)
	if list.Next == "" && opened.After == "" {
		list.Total = len(rows)
		return list, nil
	}
	for _, part := range parts {
		count, err := part.count(r, w.from)
		if err != nil {
			return list, err
		}
		list.Total += count
	}
	return list, nil
}

// Closest returns up to limit matches whose search text, an SQL expression with a line for each of their names, contains some
// text. First come those with a line that is the text, then those with one that begins with it, and each sort by name.
func (t Table[T]) Closest(r Reader, f *Filter, search, text string, limit int) ([]T, error) {
	order := t.Orders[ByName] + ", " + t.Key + " LIMIT ?"
	if text == "" {
		return sqldb.All(r.Ctx, r.SQL, t.Fields, t.query(f)+" ORDER BY "+order, append(f.Args, limit)...)
	}
	f.Containing(search, text)
	lines, literal := "('\n' || "+search+" || '\n')", likeEscaper.Replace(fold.Search(text))
	return sqldb.All(r.Ctx, r.SQL, t.Fields,
		t.query(f)+" ORDER BY CASE WHEN "+lines+` LIKE ? ESCAPE '\' THEN 0 WHEN `+lines+` LIKE ? ESCAPE '\' THEN 1 ELSE 2 END, `+order,
		append(f.Args, "%\n"+literal+"\n%", "%\n"+literal+"%", limit)...)
}
