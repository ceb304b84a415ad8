package main

import (
	"fmt"
	"math/rand/v2"
)

var districts = []struct {
	name    string
	premium float64
}{{"Outskirts", 0}, {"Old Town", 150}, {"Harbour", 400}}

// flat returns the cells of a made-up listing, and its rent. The floor has no effect.
func flat(random *rand.Rand, number int) (cells string, rent float64) {
	area, district, furnished := 25+random.IntN(90), districts[random.IntN(len(districts))], random.IntN(2)
	floor := fmt.Sprint(random.IntN(7))
	if random.IntN(10) == 0 {
		floor = ""
	}
	cells = fmt.Sprintf("flat-%03d,%s,%d,%s,%s", number, district.name, area, floor, []string{"no", "yes"}[furnished])
	return cells, 300 + 12*float64(area) + 120*float64(furnished) + district.premium + 60*random.NormFloat64()
}

func rentals(random *rand.Rand) ([]byte, error) {
	table := []byte("listing,district,area,floor,furnished,rent\n")
	for number := range 200 {
		cells, rent := flat(random, number+1)
		table = fmt.Appendf(table, "%s,€%.0f\n", cells, rent)
	}
	return table, nil
}

func newRentals(random *rand.Rand) ([]byte, error) {
	table, other := []byte("listing,district,area,floor,furnished\n"), rand.New(rand.NewPCG(random.Uint64(), 2))
	for number := range 5 {
		cells, _ := flat(other, number+201)
		table = fmt.Appendf(table, "%s\n", cells)
	}
	return table, nil
}
