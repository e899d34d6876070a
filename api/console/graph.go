package console

import (
	"fmt"
	"slices"
	"unicode/utf8"
)

// graph is a tree on a grid. A node is one step on from its parent; a first child keeps its
// parent's lane, and any other opens a new one.
type graph struct {
	nodes []node
	edges []edge
	lanes int
}

type node struct {
	// Tone is a class of the stylesheet.
	Kind, Name, Tone string
	step, lane       int
	// row is its place from the top in an indented drawing.
	row int
	// X and Y are its top left corner in a drawing.
	X, Y int
}

// Short is as much of the name as fits in the box.
func (n node) Short() string { return shorten(n.Name, nodeLetters) }

type edge struct {
	Label    string
	Broken   bool
	from, to int
	// Line and Head are SVG paths in a drawing. X and Y are the middle of the label.
	Line, Head string
	X, Y       int
}

// Width is that of the label, whose letters are all equally wide.
func (e edge) Width() int { return utf8.RuneCountInString(e.Label)*letterWidth + 16 }

// Left is where the label starts.
func (e edge) Left() int { return e.X - e.Width()/2 }

func (g *graph) start(n node) int {
	n.lane = g.lanes
	g.nodes, g.lanes = append(g.nodes, n), g.lanes+1
	return len(g.nodes) - 1
}

func (g *graph) extend(from int, label string, n node) int {
	n.step, n.lane = g.nodes[from].step+1, g.nodes[from].lane
	if slices.ContainsFunc(g.edges, func(e edge) bool { return e.from == from }) {
		n.lane = g.lanes
		g.lanes++
	}
	g.nodes, g.edges = append(g.nodes, n), append(g.edges, edge{Label: label, from: from, to: len(g.nodes)})
	return len(g.nodes) - 1
}

// Sizes in a drawing, in pixels. templates/why.html draws the boxes.
const (
	nodeWidth, nodeHeight = 160, 56
	nodeLetters           = 18
	letterWidth           = 7
	margin, laneGap       = 2, 24
	// stepDown is the room for an edge in an upright drawing, and slack that around a label in a level one.
	stepDown, slack = 64, 48
	// maxLevelWidth is the widest level drawing that is still legible when scaled to the page.
	maxLevelWidth = 1200
	// maxNarrowLanes is how many lanes of an upright drawing are legible on a phone.
	maxNarrowLanes = 2
	// indent is how far a node lies to the right of its parent in an indented drawing.
	indent = 28
)

type drawing struct {
	// Class says on which screens it is shown.
	Class         string
	Width, Height int
	Nodes         []node
	Edges         []edge
	// Description reads the graph out.
	Description string
}

// drawings lays the graph out for wide screens and for narrow ones, each in the first way that fits.
func (g *graph) drawings() []drawing {
	wide, narrow := g.level(), g.upright()
	if wide.Width > maxLevelWidth {
		wide = narrow
	}
	if g.lanes > maxNarrowLanes {
		narrow = g.indented()
	}
	wide.Class, narrow.Class = "wide-only", "narrow-only"
	return []drawing{wide, narrow}
}

// place starts a drawing, with each node at a corner.
func (g *graph) place(corner func(node) (x, y int)) drawing {
	d := drawing{Nodes: slices.Clone(g.nodes), Edges: slices.Clone(g.edges)}
	for i := range d.Nodes {
		n := &d.Nodes[i]
		n.X, n.Y = corner(*n)
		d.Width, d.Height = max(d.Width, n.X+nodeWidth+margin), max(d.Height, n.Y+nodeHeight+margin)
	}
	for _, e := range d.Edges {
		from, to := d.Nodes[e.from], d.Nodes[e.to]
		d.Description += fmt.Sprintf("%s %s, %s: %s %s. ", from.Kind, from.Name, e.Label, to.Kind, to.Name)
	}
	return d
}

// level runs from left to right, with lanes below each other.
func (g *graph) level() drawing {
	gaps := make([]int, len(g.nodes)) // before each step
	for _, e := range g.edges {
		step := g.nodes[e.to].step
		gaps[step] = max(gaps[step], e.Width()+slack)
	}
	d := g.place(func(n node) (x, y int) {
		for _, gap := range gaps[:n.step+1] {
			x += gap
		}
		return margin + x + n.step*nodeWidth, margin + n.lane*(nodeHeight+laneGap)
	})
	for i := range d.Edges {
		e := &d.Edges[i]
		from, to := d.Nodes[e.from], d.Nodes[e.to]
		e.X, e.Y = to.X-gaps[to.step]/2-3, to.Y+nodeHeight/2
		e.Line = fmt.Sprintf("M%d %dH%d", from.X+nodeWidth, e.Y, to.X-8)
		if from.lane != to.lane {
			e.Line = fmt.Sprintf("M%d %dV%dq0 12 12 12H%d", from.X+nodeWidth/2, from.Y+nodeHeight, e.Y-12, to.X-8)
		}
		e.Head = fmt.Sprintf("M%d %dl-8 -4.5v9z", to.X-1, e.Y)
	}
	return d
}

// upright runs downwards, with lanes side by side.
func (g *graph) upright() drawing {
	lane := nodeWidth
	for _, e := range g.edges {
		lane = max(lane, e.Width())
	}
	overhang := (lane - nodeWidth) / 2
	d := g.place(func(n node) (x, y int) {
		return margin + overhang + n.lane*(lane+laneGap), margin + n.step*(nodeHeight+stepDown)
	})
	d.Width += overhang
	for i := range d.Edges {
		e := &d.Edges[i]
		from, to := d.Nodes[e.from], d.Nodes[e.to]
		e.X, e.Y = to.X+nodeWidth/2, to.Y-stepDown/2-3
		e.Line = fmt.Sprintf("M%d %dV%d", e.X, from.Y+nodeHeight, to.Y-8)
		if from.lane != to.lane {
			e.Line = fmt.Sprintf("M%d %dH%dq12 0 12 12V%d", from.X+nodeWidth, from.Y+nodeHeight/2, e.X-12, to.Y-8)
		}
		e.Head = fmt.Sprintf("M%d %dl-4.5 -8h9z", e.X, to.Y-1)
	}
	return d
}

// indented runs downwards like an outline, with each node in a row of its own.
func (g *graph) indented() drawing {
	rows := 0
	var number func(at int)
	number = func(at int) {
		g.nodes[at].row, rows = rows, rows+1
		for _, e := range g.edges {
			if e.from == at {
				number(e.to)
			}
		}
	}
	for i, n := range g.nodes {
		if n.step == 0 {
			number(i)
		}
	}
	d := g.place(func(n node) (x, y int) { return margin + n.step*indent, margin + n.row*(nodeHeight+stepDown) })
	for i := range d.Edges {
		e := &d.Edges[i]
		from, to := d.Nodes[e.from], d.Nodes[e.to]
		e.X, e.Y = to.X+max(nodeWidth, e.Width())/2, to.Y-stepDown/2-3
		e.Line = fmt.Sprintf("M%d %dV%dq0 12 12 12H%dV%d", from.X+indent/2, from.Y+nodeHeight, e.Y-12, e.X, to.Y-8)
		e.Head = fmt.Sprintf("M%d %dl-4.5 -8h9z", e.X, to.Y-1)
		d.Width = max(d.Width, e.Left()+e.Width()+margin)
	}
	return d
}
