package main

import (
	"fmt"
	"math"
	"math/rand/v2"
)

var species = []struct {
	name          string
	length, width float64
}{{"alder", 7, 6}, {"birch", 5, 4}, {"willow", 9, 3}}

// leaves is a table of three overlapping classes. Neither the stalk nor the site tells them apart.
func leaves(random *rand.Rand) ([]byte, error) {
	table := []byte("length,width,stalk,site,species\n")
	for range 150 {
		tree, site := species[random.IntN(len(species))], []string{"bank", "field", "wood"}[random.IntN(3)]
		length, width := tree.length+1.2*random.NormFloat64(), tree.width+0.9*random.NormFloat64()
		table = fmt.Appendf(table, "%.1f,%.1f,%.1f,%s,%s\n", length, width, 1+random.Float64(), site, tree.name)
	}
	return table, nil
}

// pumps is a table of lifetimes in whole months, so some are tied. A pump that outlasts its watch is censored.
func pumps(random *rand.Rand) ([]byte, error) {
	table := []byte("load,serviced,height,failed,months\n")
	for range 150 {
		load, serviced, height := 1+4*random.Float64(), random.IntN(2), 1+random.IntN(9)
		life := random.ExpFloat64() / (0.005 * math.Exp(0.7*load-float64(serviced)))
		watch, failed := 24+48*random.Float64(), 0
		if life <= watch {
			failed = 1
		}
		table = fmt.Appendf(table, "%.1f,%s,%d,%d,%.0f\n", load, []string{"no", "yes"}[serviced], height, failed, math.Ceil(min(life, watch)))
	}
	return table, nil
}
