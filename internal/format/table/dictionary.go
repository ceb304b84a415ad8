package table

import (
	"bytes"
	"hash/maphash"
)

// hashSeed changes where words lie in the slots, but never their codes.
var hashSeed = maphash.MakeSeed()

// dictionary numbers the words of a column, its cells that are not numbers, in the
// order in which they come. Unlike a map of strings it holds no pointers, so a
// column of identifiers costs little more than its text.
type dictionary struct {
	text []byte
	ends []int
	// slots is a hash table, at most half full, of 1 + each word's code.
	slots []int32
	// merged has, in a chunk, 1 + each word's code in the whole table, or 0.
	merged []int32
}

func (d *dictionary) len() int { return len(d.ends) }

func (d *dictionary) word(code int32) []byte {
	if code == 0 {
		return d.text[:d.ends[0]]
	}
	return d.text[d.ends[code-1]:d.ends[code]]
}

// slot returns where word is, or else belongs.
func (d *dictionary) slot(word []byte) *int32 {
	mask := uint64(len(d.slots) - 1)
	for at := maphash.Bytes(hashSeed, word); ; at++ {
		if slot := &d.slots[at&mask]; *slot == 0 || bytes.Equal(d.word(*slot-1), word) {
			return slot
		}
	}
}

// find may be called on a nil dictionary.
func (d *dictionary) find(word []byte) (code int32, found bool) {
	if d == nil || d.len() == 0 {
		return 0, false
	}
	code = *d.slot(word) - 1
	return code, code >= 0
}

// intern returns the code of word, which it adds if it is new.
func (d *dictionary) intern(word []byte) int32 {
	if 2*d.len() >= len(d.slots) {
		d.slots = make([]int32, max(4, 2*len(d.slots)))
		for code := range int32(d.len()) {
			*d.slot(d.word(code)) = code + 1
		}
	}
	slot := d.slot(word)
	if *slot == 0 {
		d.text = append(d.text, word...)
		d.ends = append(d.ends, len(d.text))
		*slot = int32(d.len())
	}
	return *slot - 1
}

// dictionaries has one for each column that has a word. It may end before the last column.
type dictionaries []*dictionary

// of returns nil for a column of numbers.
func (all dictionaries) of(column int) *dictionary {
	if column >= len(all) {
		return nil
	}
	return all[column]
}

// open returns a column's dictionary, which it makes if need be.
func (all *dictionaries) open(column int) *dictionary {
	if column >= len(*all) {
		*all = append(*all, make(dictionaries, column+1-len(*all))...)
	}
	if (*all)[column] == nil {
		(*all)[column] = new(dictionary)
	}
	return (*all)[column]
}
