package client

import (
	"slices"
	"testing"
)

func TestAPenaltysCentreAndMatrixGoByName(t *testing.T) {
	table := &Table{File: []byte("u,v,w,y\n1,0,2,5\n0,1,7,1\n"), Target: "y", PenaltyCenter: map[string]float64{"v": 3}}
	d := MatrixFromNames([]map[string]float64{{"w": 1, "u": -1}})
	got := asServerReads(Problem{Data: table, Gamma: 1, PenaltyMatrix: d}, Options{}).Problem
	s := got.PenaltyMatrix.Storage()
	if !slices.Equal(got.PenaltyCenter, []float64{0, 3, 0}) || !slices.Equal([]float64{s.At(0, 0), s.At(0, 1), s.At(0, 2)}, []float64{-1, 0, 1}) {
		t.Errorf("the centre is %v, and the matrix %+v", got.PenaltyCenter, s)
	}
}
