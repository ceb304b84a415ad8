package kernel

import "math"

// ScreenBits is how many coordinates one of Screen's masks covers.
const ScreenBits = 8

// Screen sets bit j of the masks, counting from the lowest of the first, if xⱼ = 0 and
// |gⱼ| + radius·lengthⱼ < gamma·weightⱼ, and clears it otherwise. It covers as many coordinates as the masks do.
func Screen(masks []uint8, x, g, weight, length []float64, gamma, radius float64) {
	needAll(len(masks)*ScreenBits, x, g, weight, length)
	screen(masks, x, g, weight, length, gamma, radius)
}

func screenGo(masks []uint8, x, g, weight, length []float64, gamma, radius float64) {
	for k := range masks {
		var mask uint8
		for j := k * ScreenBits; j < (k+1)*ScreenBits; j++ {
			if math.Abs(g[j])+radius*length[j] < gamma*weight[j] && x[j] == 0 {
				mask |= 1 << (j % ScreenBits)
			}
		}
		masks[k] = mask
	}
}
