package api

import (
	"bytes"
	"testing"

	"github.com/twometric/twometric/jobs"
)

func TestEachKindOfJobHasItsPlots(t *testing.T) {
	s := start(t, hooks{})
	const rows = `"A": [[1, 0], [0, 1], [1, 1], [2, 1]]`
	for problem, statuses := range map[string][4]int{
		small: {409, 200, 409, 409},
		smallWith(t, `"options": {"trace": true}`):                            {200, 200, 409, 409},
		smallWith(t, `"gamma": [0, 1, 1e300], "options": {"sparse_x": true}`): {200, 200, 200, 409},
		`{` + rows + `, "b_batch": [[1, 2], [3, 4], [5, 6], [7, 8]]}`:         {200, 200, 409, 409},
		`{` + rows + `, "b": [2, -1, 1, 3], "cv": {"folds": 2}}`:              {200, 200, 200, 200},
	} {
		job := s.submit(problem)
		s.state(jobs.Succeeded, "GET "+job+"?wait=30")
		for i, name := range []string{"convergence", "coefficients", "path", "cv"} {
			a := s.call(statuses[i], "GET "+job+"/plots/"+name, "")
			if a.status == 200 && (a.header.Get("Content-Security-Policy") != plotPolicy || !bytes.HasSuffix(a.body, []byte("</svg>\n"))) {
				t.Errorf("%s of %s: %v %s", name, problem, a.header, a.body)
			}
		}
	}
}

func TestPlotsNameTheClassesAndTheMeasure(t *testing.T) {
	s := start(t, hooks{})
	const rows = `"A": [[1, 0], [0, 1], [1, 1], [2, 1], [0, 2], [1, 2], [3, 0], [2, 2], [0, 0]], "b": [3, 5, 7, 3, 5, 7, 3, 7, 5], `
	classes := []string{"Class 3", "Class 5", "Class 7"}
	for settings, plots := range map[string]map[string][]string{
		`"loss": "multinomial", "gamma": 0.1, "options": {"trace": true}`:              {"coefficients": classes, "convergence": {"by iteration"}},
		`"loss": "multinomial", "gamma": [1e9, 0.1], "options": {"sparse_x": true}`:    {"coefficients": classes, "path": classes},
		`"loss": "multinomial", "ridge": 1, "cv": {"folds": 3, "measure": "accuracy"}`: {"coefficients": classes, "path": classes, "cv": {"accuracy"}},

		`"loss": "cox", "events": [1, 1, 1, 1, 1, 1, 1, 0, 1], "ridge": 1, "cv": {"folds": 2, "measure": "concordance"}`: {"cv": {"held-out concordance"}},
	} {
		job := s.submit("{" + rows + settings + "}")
		s.state(jobs.Succeeded, "GET "+job+"?wait=30")
		for name, phrases := range plots {
			s.call(200, "GET "+job+"/plots/"+name, "").mentions(phrases...)
		}
	}
}

func TestAPlotNeedsAKnownNameAndAResult(t *testing.T) {
	g := newGate()
	s := start(t, hooks{beforeJob: g.hold})
	job := s.submit(smallWith(t, `"upper": [1, 1e30]`))
	<-g.running
	s.call(409, "GET "+job+"/plots/coefficients", "").mentions("running")
	s.call(404, "GET "+job+"/plots/pie", "").mentions("coefficients, convergence, cv, path")
	close(g.open)
	s.state(jobs.Succeeded, "GET "+job+"?wait=30")
	s.call(409, "GET "+job+"/plots/convergence", "").mentions("options.trace")
	s.call(200, "GET "+job+"/plots/coefficients", "").mentions("lower bound", "upper bound", "not drawn")
}

func TestPlotsBelongToTheJobsOwner(t *testing.T) {
	s := startWithKeys(t, 0)
	job := s.call(202, "POST /v1/jobs", small, bearer("a")...).header.Get("Location")
	s.state(jobs.Succeeded, "GET "+job+"?wait=30", bearer("a")...)
	call := "GET " + job + "/plots/coefficients"
	s.call(200, call, "", bearer("a")...)
	s.call(404, call, "", bearer("b")...)
	s.call(401, call, "")
}

func TestAJobDescribesItsProblem(t *testing.T) {
	s := start(t, hooks{})
	id := decoded[struct{ ID string }](s.call(201, "POST /v1/matrices", `[[1], [2], [3]]`)).ID
	for problem, want := range map[string]string{
		small: `{"rows":3,"columns":2,"loss":"squares","method":"auto"}`,
		smallWith(t, `"A": {"id": "`+id+`"}, "loss": "huber"`):        `{"rows":3,"columns":1,"loss":"huber","method":"auto"}`,
		`{"quadratic": {"Q": [[1]]}, "options": {"method": "fista"}}`: `{"rows":1,"columns":1,"loss":"quadratic","method":"fista"}`,
	} {
		s.call(200, "GET "+s.submit(problem)+"?wait=30", "").mentions(`"problem":` + want)
		s.call(200, "GET /v1/jobs", "").mentions(`"problem":` + want)
	}
}

func TestTheConsoleNeedsNoKeyAndIsNotOnAWorker(t *testing.T) {
	worker := start(t, hooks{configure: func(c *Config) { c.ProbesOnly = true }})
	keyed := startWithKeys(t, 0)
	for _, path := range []string{"/", "/console/index.html", "/reference"} {
		worker.call(404, "GET "+path, "")
		response, err := keyed.Client().Do(keyed.request("GET "+path, ""))
		must(t, err)
		response.Body.Close()
		if response.StatusCode != 200 {
			t.Errorf("%s: %s", path, response.Status)
		}
	}
}
