package api

import (
	"encoding/csv"
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// openExample opens the form on a table of examples/, with some texts replaced.
func openExample(t *testing.T, name string, replacements ...string) tab {
	table, err := os.ReadFile("../examples/" + name)
	must(t, err)
	b := openForm(t)
	b.chooseTable(name, strings.NewReplacer(replacements...).Replace(string(table)))
	return b
}

// pick moves down a menu to a value.
func (b tab) pick(id, value string) {
	b.t.Helper()
	selector := fmt.Sprintf("[id=%q]", id)
	b.until(`document.querySelector(%s)`, selector)
	steps, _ := strconv.Atoi(b.eval(script(b.t, `[...document.querySelector(%s).options].filter(o => !o.disabled).findIndex(o => o.value === %s)`, selector, value)))
	b.press(selector, kb.Home+strings.Repeat(kb.ArrowDown, max(steps, 0)))
	b.until(`document.querySelector(%s).value === %s`, selector, value)
}

// sends checks the curl line's parts after the file and the target.
func (b tab) sends(parts string) {
	b.t.Helper()
	b.until(`[...document.querySelector("#curl").textContent.matchAll(/-F (\S+)/g)].slice(2).map(m => m[1]).join(" ") === %s`, parts)
}

func (b tab) predictions(rows string) [][]string {
	b.t.Helper()
	b.choose("#new-data", "new.csv", rows)
	b.press("#predict", kb.Enter)
	table, err := csv.NewReader(strings.NewReader(string(b.download("predictions")))).ReadAll()
	must(b.t, err)
	return table[1:]
}

func TestConsoleOffersOnlyFieldsWithAMeaning(t *testing.T) {
	b := openExample(t, "pumps.csv")
	for loss, want := range map[string]string{
		"":              "intercept offset",
		"logistic":      "intercept offset positive_class",
		"multinomial":   "intercept",
		"squared_hinge": "intercept offset positive_class",
		"binomial":      "intercept offset",
		"tweedie":       "loss_power intercept offset exposure",
		"cox":           "events ties offset exposure",
		"huber":         "loss_scale intercept offset",
		"quantile":      "quantile intercept offset",
	} {
		b.pick("loss", loss)
		b.until(`"events ties loss_power quantile loss_scale penalty l1_ratio intercept offset exposure positive_class".split(" ")
			.filter(id => !document.getElementById(id).closest("[hidden]")).join(" ") === %s`, want)
	}
	b.pick("loss", "quantile")
	b.press("#quantile", "0.9")
	b.pick("strength", "gamma_ratio")
	b.until(`document.getElementById("groups").disabled`)
	b.sends("loss=quantile quantile=0.9 gamma_ratio=0.05 intercept=true standardize=true trace=true")
	b.pick("loss", "tweedie")
	b.press("#loss_power", "2")
	b.pick("strength", "gamma_ratio")
	b.pick("penalty", "scad")
	b.press("#penalty_shape", "4")
	b.press("#l1_ratio", "0.9")
	b.pick("groups", "columns")
	b.sends("loss=tweedie loss_power=2 gamma_ratio=0.05 penalty=scad penalty_shape=4 l1_ratio=0.9 groups=columns intercept=true standardize=true trace=true")
	b.inspect("tweedie-form")
	b.press("#solve", kb.Enter)
	b.shows("#sentence", "Converged")

	// What is hidden is not sent.
	b.press("#again", kb.Enter)
	b.shows("#curl", "penalty_shape=4")
	b.pick("loss", "poisson")
	b.pick("strength", "none")
	b.sends("loss=poisson intercept=true standardize=true trace=true")

	b.pick("target", "serviced")
	b.pick("loss", "squared_hinge")
	b.press("#solve", kb.Enter)
	b.shows("#scores", "Positive classyes")
	rows := b.predictions("load,height,failed,months\n5,5,0,70\n")
	b.shows("#predictions td", rows[0][1])
}

func TestConsoleFitsAndPredictsThreeClasses(t *testing.T) {
	const label = "<b>willow</b>"
	b := openExample(t, "leaves.csv", "willow", label)
	b.pick("strength", "cv.folds")
	b.pick("cv.measure", "accuracy")
	b.pick("groups", "columns")
	b.sends("loss=multinomial cv.folds=5 cv.measure=accuracy groups=columns intercept=true standardize=true trace=true")
	b.inspect("multinomial-form")
	b.press("#solve", kb.Enter)

	b.shows("#scores", "Accuracy, held out")
	b.shows("#largest thead", "Feature"+label+"alderbirch")
	b.until(`["length", "width"].includes(document.querySelector("#largest tbody th").textContent)`)
	b.plots("cv", "path", "coefficients", "convergence")
	rows := b.predictions("length,width,stalk,site\n7,6.5,1.5,bank\n4,4,1.5,wood\n10,2.5,1.5,field\n")
	if len(rows) != 3 || rows[0][1] != "alder" || rows[1][1] != "birch" || rows[2][1] != label {
		t.Errorf("predictions %v, want one of each species", rows)
	}
	b.shows("#predictions thead", "Chance of "+label+"Chance of alderChance of birch")
	b.shows("#predictions td", label)
	b.inspect("multinomial")
	b.press("#solution", kb.Home)
	b.shows("#scores", "0 of")
}

func TestConsoleFitsAndPredictsSurvival(t *testing.T) {
	const parts = "loss=cox events=failed ties=breslow cv.folds=5 cv.measure=concordance standardize=true trace=true"
	b := openExample(t, "pumps.csv")
	b.press("#use-3", kb.End) // To leave out the column of events must not undo choosing it.
	b.pick("loss", "cox")
	b.pick("events", "failed")
	b.pick("ties", "breslow")
	b.pick("strength", "cv.folds")
	b.pick("cv.measure", "concordance")
	b.sends(parts)
	b.inspect("cox-form")
	b.press("#solve", kb.Enter)

	b.shows("#scores", "Concordance, held out")
	b.until(`document.querySelector("#largest tbody th").textContent === "load" && !document.querySelector("#largest").textContent.includes("Intercept")`)
	b.plots("cv", "path", "coefficients", "convergence")
	rows := b.predictions("load,serviced,height,failed,months\n1,yes,5,0,60\n5,no,5,1,3\n")
	low, _ := strconv.ParseFloat(rows[0][1], 64)
	high, _ := strconv.ParseFloat(rows[1][1], 64)
	if low <= 0 || high <= low {
		t.Errorf("the risks are %v, where the second pump's should be higher", rows)
	}
	b.shows("#predictions thead", "Relative risk")
	b.shows("#new-scores", "Concordance1")
	b.inspect("cox")
	b.press("#again", kb.Enter)
	b.shows("h1", "New job")
	b.sends(parts)
}

func TestConsoleShowsManyClasses(t *testing.T) {
	const classes = 32
	table := "x,y,kind\n"
	for i := range 6 * classes {
		table += fmt.Sprintf("%d,%d,kind %02d\n", i%classes+i%3, i%8+i%5, i%classes)
	}
	b := openTab(t, start(t, hooks{}))
	b.do(chromedp.Navigate(b.URL + "/#/new"))
	b.choose("#data", "kinds.csv", table)
	b.shows("#curl", "loss=multinomial")
	b.pick("strength", "path.count")
	b.press("#ridge", "1"+kb.Enter)
	b.shows("main", "all 32 classes")
	b.plots("path", "coefficients")
	if rows := b.predictions("x,y\n3,4\n"); len(rows[0]) < 2+classes {
		t.Errorf("the prediction %v lacks a chance for each class", rows)
	}
	b.shows("#predictions thead", "Its chance")
	b.inspect("many-classes")
}
