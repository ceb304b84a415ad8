package design

import (
	"slices"
	"strings"
)

// Copied is how many entries have been fetched.
func (a *Matrix) Copied() int { return a.store.copied }

// OwnTileBytes is the memory of the matrix's own tiles.
func (a *Matrix) OwnTileBytes() float64 {
	if a.tiles.own.Tiles == nil {
		return 0
	}
	return a.tiles.own.Size().Bytes()
}

// Forms names those that the last product and Gram matrix used.
func (c *Columns) Forms() string {
	r, t := &c.route, &c.matrix.tiles
	var forms []string
	for form, isUsed := range map[string]bool{
		"codes":       len(r.coded.Places) > 0,
		"own tiles":   len(r.tiled.Places) > 0 && r.tiled.Block == t.own.Tiles,
		"whole tiles": len(r.tiled.Places) > 0 && r.tiled.Block == t.whole.Tiles,
		"in place":    r.isInPlace,
		"listed":      len(r.vectors) > 0,
		"crosstab":    len(c.crosstab.withLevels) > 0,
	} {
		if isUsed {
			forms = append(forms, form)
		}
	}
	slices.Sort(forms)
	return strings.Join(forms, ", ")
}
