package engine

import (
	"encoding/binary"
	"slices"
	"sort"
)

// blockEntries is the most entries in a block. A search reads half of a block, and a change rewrites one.
const blockEntries = 32

// sortedMap maps text to numbers, in the order of the text. It never changes: with returns another, which shares
// most of its memory.
//
// A general B-tree would store each key whole, though neighbouring keys here mostly begin alike, and would give
// Go's collector a pointer to follow for every key.
type sortedMap struct {
	blocks []block
	// bytes is about how much memory the blocks take.
	bytes int64
}

// block is a run of entries. Each is the number of bytes that its key shares with the last, the length of the rest
// of the key, that rest, and the value. No block is empty.
type block string

// blockOverhead is a block's place in the list, and about what the allocator adds.
const blockOverhead = 16 + 32

func (b block) size() int64 { return int64(len(b)) + blockOverhead }

// number reads the number at an offset, and returns the offset after it.
func (b block) number(at int) (n uint64, next int) {
	for shift := uint(0); ; shift += 7 {
		digit := b[at]
		if n, at = n|uint64(digit&0x7f)<<shift, at+1; digit < 0x80 {
			return n, at
		}
	}
}

// entry reads the entry at an offset, and returns the offset after it.
func (b block) entry(at int) (shared int, rest string, value uint64, next int) {
	prefix, at := b.number(at)
	length, at := b.number(at)
	value, next = b.number(at + int(length))
	return int(prefix), string(b[at : at+int(length)]), value, next
}

func (b block) firstKey() string {
	length, at := b.number(1)
	return string(b[at : at+int(length)])
}

// seek returns the offset of the first entry whose key is not before some key. That entry shares with the last no
// more than the sought key does.
func (b block) seek(key string) (at int) {
	for matched := 0; at < len(b); {
		shared, rest, _, next := b.entry(at)
		if shared <= matched { // Otherwise it falls short of the key where the last one did.
			if rest >= key[shared:] {
				break
			}
			matched = shared + commonPrefix(rest, key[shared:])
		}
		at = next
	}
	return at
}

func commonPrefix[Text string | []byte](a, b Text) (n int) {
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}

// blockOf returns the index of the block in which a key is or would be.
func blockOf(blocks []block, key string) int {
	return max(0, sort.Search(len(blocks), func(i int) bool { return blocks[i].firstKey() > key })-1)
}

// ascend visits the entries from a key on, until visit returns false. A visited key is valid only during its visit.
func (m sortedMap) ascend(from string, visit func(key []byte, value uint64) bool) {
	if len(m.blocks) == 0 {
		return
	}
	blocks := m.blocks[blockOf(m.blocks, from):]
	key, at := append(make([]byte, 0, len(from)+32), from...), blocks[0].seek(from)
	for _, b := range blocks {
		for at < len(b) {
			shared, rest, value, next := b.entry(at)
			if key, at = append(key[:shared], rest...), next; !visit(key, value) {
				return
			}
		}
		at = 0
	}
}

// edit sets or deletes one key.
type edit struct {
	key    string
	value  uint64
	delete bool
}

// with returns the map after some edits, which are in the order of their keys and have each key once.
func (m sortedMap) with(edits []edit) sortedMap {
	next := sortedMap{blocks: make([]block, 0, len(m.blocks)+1), bytes: m.bytes}
	var merged blockWriter
	for rest := m.blocks; ; {
		if len(edits) == 0 {
			next.blocks = append(next.blocks, rest...)
			return next
		}
		var old block
		if len(rest) > 0 {
			i := blockOf(rest, edits[0].key)
			next.blocks, old, rest = append(next.blocks, rest[:i]...), rest[i], rest[i+1:]
			next.bytes -= old.size()
		}
		count := len(edits)
		if len(rest) > 0 {
			count = sort.Search(count, func(i int) bool { return edits[i].key >= rest[0].firstKey() })
		}
		merged.merge(old, edits[:count])
		edits = edits[count:]
		merged.flush(&next)
	}
}

// blockWriter gathers entries in order, to be cut into blocks.
type blockWriter struct {
	keys    []byte // one after another
	entries []gathered
	text    []byte
}

type gathered struct {
	start, end int // in keys
	value      uint64
}

func gather[Key string | []byte](w *blockWriter, key Key, value uint64) {
	w.entries = append(w.entries, gathered{len(w.keys), len(w.keys) + len(key), value})
	w.keys = append(w.keys, key...)
}

func (w *blockWriter) merge(old block, edits []edit) {
	take := func() {
		if !edits[0].delete {
			gather(w, edits[0].key, edits[0].value)
		}
		edits = edits[1:]
	}
	for key, at := make([]byte, 0, 96), 0; at < len(old); {
		shared, rest, value, next := old.entry(at)
		key, at = append(key[:shared], rest...), next
		for len(edits) > 0 && edits[0].key < string(key) {
			take()
		}
		if len(edits) > 0 && edits[0].key == string(key) {
			take()
		} else {
			gather(w, key, value)
		}
	}
	for len(edits) > 0 {
		take()
	}
}

// flush adds what was gathered to a map, in blocks of like size.
func (w *blockWriter) flush(m *sortedMap) {
	if len(w.entries) == 0 {
		return
	}
	blocks := (len(w.entries) + blockEntries - 1) / blockEntries
	for entries := range slices.Chunk(w.entries, (len(w.entries)+blocks-1)/blocks) {
		var last []byte
		w.text = w.text[:0]
		for _, e := range entries {
			key := w.keys[e.start:e.end]
			shared := commonPrefix(key, last)
			w.text = binary.AppendUvarint(binary.AppendUvarint(w.text, uint64(shared)), uint64(len(key)-shared))
			w.text, last = binary.AppendUvarint(append(w.text, key[shared:]...), e.value), key
		}
		b := block(w.text)
		m.blocks, m.bytes = append(m.blocks, b), m.bytes+b.size()
	}
	w.keys, w.entries = w.keys[:0], w.entries[:0]
}
