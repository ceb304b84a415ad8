//go:build !linux

package format

func adviseHuge([]byte) {}

func faultIn([]byte) {}
