package request

import (
	"slices"

	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/format"
)

// alignRows makes row i of every list the same sample.
func (d *decoder) alignRows() error {
	if len(d.outlines) == 0 {
		return nil
	}
	lists := d.rowLists()
	if err := d.settleTotals(lists); err != nil {
		return err
	}
	first := slices.IndexFunc(lists, func(l *rowList) bool { return l.labels != nil || l.kept != nil })
	if first < 0 {
		return nil
	}
	anchor := lists[first]
	if anchor.kept == nil && !slices.ContainsFunc(lists[first+1:], func(l *rowList) bool { return l.labels != nil }) {
		return nil
	}
	return d.alignWith(anchor, lists)
}

// settleTotals leaves out the rows of totals that no other list counts as samples.
func (d *decoder) settleTotals(lists []*rowList) error {
	var dropping []*rowList
	for _, l := range lists {
		counts := func(other *rowList) bool { return other.length == l.length && other.totals != l.totals }
		switch {
		case l.totals == 0:
		case d.MatrixIDs["A"] != "" || d.MatrixIDs["b_batch"] != "" || slices.ContainsFunc(lists, counts):
			d.warn(l.part, "kept the last row, which looks like totals or means of the rows above, since another list of the request may count it; remove it if it is no sample")
		default:
			dropping = append(dropping, l)
		}
	}
	for _, l := range dropping {
		l.length -= l.totals
		l.fileRows = l.length
		d.warn(l.part, "left out the rows after the first %d as totals or means of those", l.length)
		if err := l.take(format.Sequence(l.length)); err != nil {
			return err
		}
	}
	return nil
}

// alignWith brings the lists into the order of one of them, and keeps the rows that all have.
func (d *decoder) alignWith(anchor *rowList, lists []*rowList) error {
	rows := anchor.kept
	if rows == nil {
		rows = format.Sequence(anchor.length)
	}
	// shared has places in rows.
	shared, matches := format.Sequence(len(rows)), map[*rowList][]int{}
	for _, l := range lists {
		if l == anchor || l.labels == nil || anchor.labels == nil {
			continue
		}
		if match := d.matchLabels(anchor, l); match != nil {
			matches[l] = match
			shared = slices.DeleteFunc(shared, func(k int) bool { return match[rows[k]] < 0 })
		}
	}
	if len(shared) == 0 {
		return fault.Within(anchor.part, fault.Invalidf("found no row label that all the labelled files have"))
	}
	for _, l := range lists {
		var wanted []int
		switch {
		case matches[l] != nil:
			wanted = pick(matches[l], pick(rows, shared))
		case l.length == len(rows):
			wanted = shared
		case l.length == anchor.fileRows:
			wanted = pick(rows, shared)
		default:
			continue // The engine reports its length.
		}
		if len(wanted) == l.length && isLeading(wanted) {
			continue
		}
		if err := l.take(wanted); err != nil {
			return err
		}
	}
	return nil
}

// matchLabels returns, for each row of the anchor's file, the row of l with its label, or -1.
// It returns nil if the rows pair by position.
func (d *decoder) matchLabels(anchor, l *rowList) []int {
	ours, theirs := anchor.labels()[:anchor.fileRows], l.labels()[:l.length]
	if slices.Equal(ours, theirs) {
		return nil
	}
	rowOf := placesOf(theirs)
	match, common := make([]int, len(ours)), 0
	for i, label := range ours {
		match[i] = rowOf[label] - 1
		if match[i] >= 0 {
			common++
		}
	}
	switch {
	case len(rowOf) < len(theirs) || len(placesOf(ours)) < len(ours):
		d.warn(l.part, "paired its rows with those of %s by position, since the row labels differ and some occur twice", anchor.part)
		return nil
	case common == len(ours) && common == len(theirs):
		d.Notes = append(d.Notes, l.part+": matched its rows with those of "+anchor.part+" by label, since their order differs")
	case len(ours) == len(theirs) || common == 0:
		stray := ours[slices.Index(match, -1)]
		d.warn(l.part, "paired its rows with those of %s by position, although their labels differ: it has no row %s", anchor.part, fault.Quote(stray))
		return nil
	default:
		d.warn(l.part, "used only the %d row labels that it shares with %s, of its %d and that file's %d", common, anchor.part, len(theirs), len(ours))
	}
	return match
}

// placesOf counts from 1, so that an absent label gives 0.
func placesOf(labels []string) map[string]int {
	places := make(map[string]int, len(labels))
	for i, label := range labels {
		places[label] = i + 1
	}
	return places
}
