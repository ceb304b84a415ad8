package request

import (
	"cmp"
	"io"

	"github.com/twometric/twometric/engine"
	"github.com/twometric/twometric/internal/fault"
	"github.com/twometric/twometric/internal/features"
	"github.com/twometric/twometric/internal/format"
)

// Limits bound what one request may bring.
type Limits = format.Limits

// DefaultLimits returns limits above what users are known to bring.
func DefaultLimits() Limits { return format.DefaultLimits() }

// Request is a problem as a client sent it. Package payload stores its fields in this order.
type Request struct {
	Options engine.Options
	// FeatureNames has a name for each column of A, if a table's header gave them.
	FeatureNames []string
	// Notes say how the files were read.
	Notes []string
	// Warnings are about the files, and go before the result's own.
	Warnings []string
	// Encoding is how A was made from a table, or nil.
	Encoding *features.Encoding
	// BatchNames has a name for each column of b_batch or quadratic.c_batch, if a header gave them.
	BatchNames []string
	// ConstraintNames has a name for each column of constraints.A, in a job that an earlier release
	// stored before it matched them with the features.
	ConstraintNames []string
	// MatrixIDs has the id of each matrix that was given as {"id": …}, by field,
	// such as "A" or "quadratic.Q". [Request.Resolve] puts them in place.
	MatrixIDs map[string]string `stored:"matrix_ids"`
	// StartJob is the job whose result is to be Problem.X0, given as
	// "x0": {"job": …}. The caller fetches it.
	StartJob string
	Problem  engine.Problem

	// listOfOne names a bound that was sent as a list of one entry, and limitOfOne such a limit of the constraints.
	listOfOne, limitOfOne string
	// loaded has the stored matrices that decoding fetched, by field.
	loaded map[string]*Matrix
}

// Decode reads a request. A body that is not multipart is JSON, whatever its
// content type says. An error from body stays in the chain of the one returned.
// load, unless it is nil, fetches a stored matrix, or returns nil if there is none with that id.
//
// Decode checks each field by itself. Once the stored matrices and the start are
// resolved, [Request.Validate] checks the problem as a whole.
func Decode(body io.Reader, contentType string, limits Limits, load func(field, id string) (*Matrix, error)) (*Request, error) {
	d := newDecoder(problemSchema, limits)
	d.load = load
	err := d.readFields(body, contentType)
	if err == nil {
		err = d.finish()
	}
	if err != nil {
		return nil, err
	}
	return d.Request, nil
}

// Validate checks the problem and its options as a whole, as the engine will.
func (r *Request) Validate() error {
	if err := cmp.Or(checkEvents(r.Problem.Events), engine.Validate(r.Problem, r.Options)); err != nil {
		return err
	}
	if err := r.checkLimitOfOne(); err != nil || r.listOfOne == "" {
		return err
	}
	// The engine spreads one entry over all of x, but only a number asks for that.
	defining := r.Problem.A
	if defining == nil {
		defining = r.Problem.Quadratic.Q
	}
	if _, n := defining.Dims(); n > 1 {
		return fault.Within(r.listOfOne, fault.Invalidf("found a list of 1 entry, expected a number or %d entries, one for each variable", n))
	}
	return nil
}
