package kernel

// CeilDiv is how many units, such as panels or lanes, hold n elements.
func CeilDiv(n, unit int) int { return (n + unit - 1) / unit }

// RoundUp is the least multiple of unit that is n or more.
func RoundUp(n, unit int) int { return CeilDiv(n, unit) * unit }
