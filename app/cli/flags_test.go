package cli

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	. "keywright/internal/testkit"
)

// parse gives one flag some values, in a fresh tree, and returns what it holds.
func parse(t *testing.T, path []string, flag string, values ...string) (string, error) {
	c, _, err := new(app).root().Find(path)
	OK(t, err)
	var args []string
	for _, value := range values {
		args = append(args, "--"+flag+"="+value)
	}
	err = c.ParseFlags(args)
	return c.Flag(flag).Value.String(), err
}

// twoValues finds two different values that a flag takes.
func twoValues(t *testing.T, path []string, f *pflag.Flag) (first, second string) {
	candidates := strings.Split(f.Value.Type(), "|")
	candidates = append(candidates, "true", "false", "1", "2", "1.0.0", "2.0.0", "aes-256", "des",
		"2030-01-01", "2030-01-02", "1s", "2s", "1.1.1", "1.1.2", "9600", "19200", "A=name", "B=name", "1=1", "2=2",
		"1=ignore", "2=ignore")
	var firstHeld string
	for _, candidate := range candidates {
		held, err := parse(t, path, f.Name, candidate)
		switch {
		case err != nil:
		case first == "":
			first = candidate
			firstHeld = held
		case held != firstHeld:
			return first, candidate
		}
	}
	t.Fatalf("%v --%s takes no two of the candidates; add some", path, f.Name)
	return "", ""
}

func checkRepeats(t *testing.T, path []string, f *pflag.Flag) {
	first, second := twoValues(t, path, f)
	if _, err := parse(t, path, f.Name, first, first); err != nil {
		t.Errorf("%v --%s refuses the same value twice: %v", path, f.Name, err)
	}
	both, err := parse(t, path, f.Name, first, second)
	if err != nil {
		ErrorHas(t, err, "--"+f.Name, "takes one value")
		return
	}
	for _, value := range []string{first, second} {
		if both == Must(parse(t, path, f.Name, value))(t) {
			t.Errorf("%v --%s, given %s and %s, keeps only %s", path, f.Name, first, second, value)
		}
	}
}

func TestNoFlagDropsARepeatedValue(t *testing.T) {
	t.Parallel()
	checked := 0
	var walk func(c *cobra.Command)
	walk = func(c *cobra.Command) {
		path := strings.Fields(c.CommandPath())[1:]
		c.LocalFlags().VisitAll(func(f *pflag.Flag) {
			checkRepeats(t, path, f)
			checked++
		})
		for _, child := range c.Commands() {
			walk(child)
		}
	}
	walk(new(app).root())
	if checked < 200 {
		t.Errorf("only %d flags were found", checked)
	}
}
