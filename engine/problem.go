package engine

// Problem is what to minimise. Give A with b or BBatch, or give Quadratic.
//
// Function may stand in their place too. A zero field takes its default. [Solve] reads a
// Problem's slices and matrices but never changes them, so concurrent solves may share them.
type Problem struct {
	// A is the m × n matrix whose rows are the samples aᵢ.
	A *Matrix `api:"A"`
	// B holds m targets. For Logistic and SquaredHinge they take two values, and the
	// larger is the positive class. For Multinomial they are labels, and for Cox times.
	B []float64 `as:"Targets"`
	// BBatch is an m × k matrix in place of b, for k separate problems. It takes no path, and
	// is not for Multinomial or Cox.
	BBatch *Matrix
	// Quadratic is a smooth part in place of A and b.
	Quadratic *Quadratic
	// Function is a smooth part in place of A and b. X0 gives its dimension.
	Function *Function `api:"-"`

	// FeatureNames, if not nil, has a name for each entry of x, for messages and warnings.
	// The result then has FeatureScales.
	FeatureNames []string `api:"-"`
	// BatchNames, if not nil, has a name for each column of BBatch or [Quadratic.CBatch], for [Result.Name].
	BatchNames []string `api:"-"`
	// By, if not nil, asks for a separate fit to each group of rows. It has each row's place in ByNames.
	// The result has one of Solutions for each name. It takes no BBatch, and a path only with CV.
	By      []int32  `api:"-" stored:"by"`
	ByNames []string `api:"-" stored:"by_names"`

	// Loss is Squares by default.
	Loss Loss
	// LossScale is s in Huber and Cauchy. By default it is 1, but the server estimates it for a table.
	LossScale float64 `as:"LossScale"`
	// AutoLossScale in place of LossScale estimates s from the residuals. [Result.Settings] has the value.
	AutoLossScale bool `under:"loss_scale"`
	// LossPower is p in Tweedie, above 1 and at most 2. By default it is 1.5, and 2 is gamma regression.
	LossPower float64 `range:"(1,2]"`
	// Quantile is τ in the Quantile loss, between 0 and 1. By default it is 0.5, for the median.
	Quantile float64 `range:"(0,1)"`
	// Events is for Cox: 1 where b is the time of an event, and 0 where the row was censored then.
	Events []float64 `as:"Events"`
	// Ties is for Cox, and is Efron by default.
	Ties Ties
	// SampleWeights is w, used as given, and all 1 by default. A row with a weight of 0 is ignored.
	SampleWeights []float64 `as:"PerRow"`
	// Offset is added to each row's linear predictor.
	Offset []float64 `as:"PerRow"`
	// Exposure is how long each row was observed, such as policy years. For Poisson and Cox its logarithm
	// adds to Offset. For Tweedie the fit is that of b divided by it, with the exposure as a weight.
	// A row with an exposure of 0 must have a target of 0, and counts for nothing.
	Exposure []float64 `as:"PerRow"`
	// Intercept adds c, which is never penalised. It is not for Cox. The server adds it by default
	// for a table without Sum.
	Intercept bool
	// InterceptLower is a lower bound on c.
	InterceptLower *float64 `absent:"-Inf"`
	// InterceptUpper is an upper bound on c.
	InterceptUpper *float64 `absent:"+Inf"`

	// Gamma is γ, and is 0 by default.
	Gamma float64 `as:"Gammas"`
	// Gammas in place of Gamma asks for one solution for each.
	Gammas []float64 `under:"gamma"`
	// GammaIsRatio gives γ as a share of [Result.GammaMax].
	GammaIsRatio bool `api:"gamma_ratio" as:"GammaRatios" stored:"gamma_is_ratio"`
	// Path in place of Gamma asks for a grid of solutions.
	Path *Path
	// CV chooses by cross-validation among a list of γ or a Path. With neither, its grid
	// goes on until the best γ is inside it, or the penalty no longer changes the fit.
	CV *CV
	// PenaltyWeights is p, used as given, and all 1 by default. It weighs both terms of L1Ratio,
	// so only Ridge penalises an entry whose weight is 0.
	PenaltyWeights []float64 `as:"PerFeature" absent:"1"`
	// PenaltyCenter is x̄, and is 0 by default. The term that γ weighs is taken of x − x̄, as for the turnover
	// from today's holdings. An entry that does not move equals x̄ⱼ exactly.
	PenaltyCenter []float64 `as:"PerFeature"`
	// PenaltyMatrix is D, with a column for each entry of x. The ℓ1 term is then γ‖Dx‖₁, as for total variation,
	// the fused lasso and trend filtering. It applies to x in the caller's units, and takes no Groups or PenaltyWeights.
	PenaltyMatrix *Matrix `as:"MatrixByFeature"`
	// L1Ratio is ρ, from 0 to 1. The penalty is then ρ times the usual one plus γ(1 − ρ) Σ qⱼxⱼ²/2, beside
	// any Ridge. Like Groups and Penalty, the server refuses it without a γ, a Path or CV.
	L1Ratio *float64 `range:"[0,1]"`
	// L2Weights is q, with one entry for all of x, or n. By default it is PenaltyWeights.
	// Where they go by name, a feature that is not named has 1.
	L2Weights []float64 `as:"OneOrPerFeature" absent:"1"`
	// Groups labels each entry of x with its group g. The ℓ1 term is then
	// γ Σ √(size of g)·‖p∘x‖₂, each norm over a group and, for Multinomial, all classes.
	Groups []int `as:"Groups"`
	// Penalty is L1 by default.
	Penalty Penalty
	// PenaltyShape is a in MCP and SCAD. By default it is 3 and 3.7.
	PenaltyShape float64 `range:"(0,)"`
	// Ridge weighs ‖x‖²/2.
	Ridge float64 `range:"[0,)"`
	// Standardize penalises as if every column had a weighted population standard deviation of 1.
	// x and its bounds stay in the caller's units. The server does so by default for a table.
	Standardize bool

	// Lower has one lower bound for all of x, or n. The box need not contain 0.
	//
	// An infinite entry is no bound, and neither is an empty list.
	Lower []float64 `as:"Bound" absent:"-Inf"`
	// Upper has the upper bounds likewise. They may equal the lower ones.
	Upper []float64 `as:"Bound" absent:"+Inf"`
	// Sum is what the entries of x must sum to.
	Sum *float64
	// Constraints are linear ones on x. For Multinomial they and Sum hold for each class.
	Constraints *Constraints
	// X0 is the start, clipped to the bounds, and is 0 or PenaltyCenter by default. For Multinomial it
	// holds the x of each class, one after another.
	X0 []float64 `as:"Start"`
}

// Loss is the cost of predicting z for the target b. Below, r = z − b, and s, p and τ are
// [Problem.LossScale], [Problem.LossPower] and [Problem.Quantile].
type Loss string

// The losses. All but Cauchy are convex.
const (
	Squares  Loss = "squares"  // r²/2
	Logistic Loss = "logistic" // log(1 + exp(−yz)), y = ±1
	Poisson  Loss = "poisson"  // exp(z) − bz
	Huber    Loss = "huber"    // r²/2 up to s, then s(|r| − s/2)
	Cauchy   Loss = "cauchy"   // (s²/2) log(1 + r²/s²)

	Binomial     Loss = "binomial"      // log(1 + exp(z)) − bz, for a proportion b whose trials are its weight
	Tweedie      Loss = "tweedie"       // exp((2 − p)z)/(2 − p) + b·exp((1 − p)z)/(p − 1); at p = 2, z + b·exp(−z)
	SquaredHinge Loss = "squared_hinge" // max(0, 1 − yz)²/2, y = ±1
	Quantile     Loss = "quantile"      // −τr below 0, and (1 − τ)r above
	Multinomial  Loss = "multinomial"   // log Σ exp(zₖ) − z of the row's class, with an x and a c for each class
	Cox          Loss = "cox"           // the negative log partial likelihood
)

// Ties is how Cox treats events at the same time.
type Ties string

// The approximations for ties.
const (
	Efron   Ties = "efron"
	Breslow Ties = "breslow"
)

// Penalty is the shape of the term that γ weighs. Below, W is the sum of the sample weights.
type Penalty string

// The penalties. MCP and SCAD are not convex, so their answer is a stationary point.
const (
	L1   Penalty = "l1"   // γ|x|
	MCP  Penalty = "mcp"  // its slope falls from γ at 0, to 0 at |x| = aγ/W
	SCAD Penalty = "scad" // its slope falls from γ at |x| = γ/W, to 0 at aγ/W
)

// Constraints are Lower ≤ A·x ≤ Upper. Equal limits make an equality.
type Constraints struct {
	// A has a row for each constraint, and a column for each entry of x.
	A *Matrix `api:"A,required" as:"MatrixByFeature"`
	// Lower has one lower limit for all rows, or one for each.
	//
	// An infinite entry is no limit, and neither is an empty list.
	Lower []float64 `as:"Limit" absent:"-Inf"`
	// Upper has the upper limits likewise.
	Upper []float64 `as:"Limit" absent:"+Inf"`
}

// Quadratic is xᵀQx/2 + cᵀx.
type Quadratic struct {
	// Q may be indefinite, and only its symmetric part (Q + Qᵀ)/2 counts.
	Q *Matrix `api:"Q,required"`
	// Factors is an n × k matrix F, as in a factor model of risk. The Hessian is then Q + FFᵀ, which is never formed whole.
	Factors *Matrix
	// C has n entries, which are 0 by default.
	C []float64 `as:"PerFeature"`
	// CBatch is an n × k matrix in place of C, for k separate problems, such as the points of a frontier. It takes no path.
	CBatch *Matrix
	// Symmetrize says how to read a Q that holds only one triangle, which is refused without it.
	Symmetrize Symmetrize
}

// Symmetrize is what an entry of Q means when the one across the diagonal from it is 0.
type Symmetrize string

// The readings of one triangle.
const (
	Mirror  Symmetrize = "mirror"  // the entry stands for both
	Average Symmetrize = "average" // each is half of it, as in (Q + Qᵀ)/2
)

// Function is any smooth function. Its fields are called from one goroutine,
// only at points within the bounds, and must not keep or change x.
type Function struct {
	// Value returns f(x). NaN or +Inf makes the line search step back.
	Value func(x []float64) float64
	// Gradient sets grad to ∇f(x).
	Gradient func(grad, x []float64)
	// HessianProduct, if not nil, sets dst to ∇²f(x)·v.
	HessianProduct func(dst, x, v []float64)
}

// Path is a geometric grid of γ, down from [Result.GammaMax].
type Path struct {
	// Count is the number of values, and is 100 by default.
	Count int `range:"[1,)"`
	// MinRatio is the last value over the first, and is 0.01 by default.
	MinRatio float64 `range:"(0,1)"`
}

// CV is a cross-validation. Each fold trains with γ and [Problem.Ridge] scaled by the
// training rows' share of the total sample weight.
type CV struct {
	// Folds is the number of random folds, and is 5 by default. They are stratified by class, by event
	// for Cox, by zero targets for Poisson and Tweedie, and by targets of 0 or 1 for Binomial.
	Folds int `range:"[2,)"`
	// Seed fixes the random folds.
	Seed int64
	// FoldIDs in place of Folds labels each row with its fold.
	FoldIDs []int `api:"fold_ids" as:"FoldIDs"`
	// Ordered is for rows in order of time. It cuts them into Folds + 1 blocks, and
	// predicts each but the first from the rows before it. With FoldIDs, the blocks
	// are those, in ascending order of label.
	Ordered bool
	// Measure chooses γ, and is MeasureLoss by default.
	Measure Measure
}
