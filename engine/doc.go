// Package engine minimises a smooth function with bounds and an ℓ1 penalty by
// two-metric projection (projected Newton) methods:
//
//	minimise    Σᵢ wᵢ loss(aᵢ·x + c, bᵢ) + γ Σⱼ pⱼ|xⱼ| + (ridge/2)‖x‖²
//	subject to  lower ≤ x ≤ upper, and any linear constraints
//
// The first term may instead be a quadratic or any smooth function. Describe it
// in a [Problem] and call [Solve]. Why a solve stopped is a [Status], not an
// error, and every status comes with a point within the bounds. [NewModel] turns
// a result into a [Model], which predicts new rows and is saved as JSON.
//
// The methods are from Hanju Wu and Yue Xie, "A study on two-metric projection
// methods".
package engine
