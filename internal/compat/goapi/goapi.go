// Package goapi checks that a program written against one version of a module
// still compiles against another.
//
// It writes that program: from the old source, one line for each thing that a
// caller could rely on. The compiler then judges the new source, so a type
// that has moved behind an alias passes, as it does for a real caller.
package goapi

import (
	"fmt"
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/tools/go/packages"
)

// Fyne's ci tag needs no OpenGL.
const buildTags = "-tags=ci"

// A Use is one line of the program.
type Use struct {
	// Claim says what the line relies on, such as "value of p25.KEKKeyset".
	Claim string
	code  string
}

// A Program uses all that a module exports.
type Program struct {
	Uses    []Use
	imports []string
}

// Generate writes the program for the module in a folder.
func Generate(folder string) (*Program, error) {
	config := &packages.Config{
		Mode:       packages.NeedName | packages.NeedTypes,
		Dir:        folder,
		BuildFlags: []string{buildTags},
	}
	loaded, err := packages.Load(config, "./...")
	if err != nil {
		return nil, err
	}
	var public []*types.Package
	for _, p := range loaded {
		if len(p.Errors) > 0 {
			return nil, fmt.Errorf("%s does not compile: %w", p.PkgPath, p.Errors[0])
		}
		if isImportable(p.Types) {
			public = append(public, p.Types)
		}
	}
	w := &writer{speller: newSpeller(public)}
	for _, p := range public {
		w.usePackage(p)
	}
	w.useTypesApart()
	return &Program{Uses: w.uses, imports: w.importLines()}, nil
}

func isImportable(p *types.Package) bool {
	return p.Name() != "main" && !slices.Contains(strings.Split(p.Path(), "/"), "internal")
}

// Waive drops a claim, and reports whether the program made it.
func (p *Program) Waive(claim string) bool {
	before := len(p.Uses)
	p.Uses = slices.DeleteFunc(p.Uses, func(u Use) bool { return u.Claim == claim })
	return len(p.Uses) < before
}

// Check builds and runs the program against the module in a folder, as another
// module in the empty folder scratch. Its error names each claim that fails.
func (p *Program) Check(folder, scratch string) error {
	if err := writeModule(folder, scratch); err != nil {
		return err
	}
	source := p.source()
	if err := os.WriteFile(filepath.Join(scratch, "main.go"), []byte(source), 0o600); err != nil {
		return err
	}
	// With -e, the compiler goes on after ten errors.
	cmd := exec.Command("go", "run", buildTags, "-gcflags=-e", ".")
	cmd.Dir = scratch
	output, err := cmd.CombinedOutput()
	if err != nil {
		return fmt.Errorf("%w\n%s", err, nameClaims(string(output), source))
	}
	return nil
}

// writeModule makes scratch a module that requires the one in folder.
func writeModule(folder, scratch string) error {
	original, err := os.ReadFile(filepath.Join(folder, "go.mod"))
	if err != nil {
		return err
	}
	path := modfile.ModulePath(original)
	caller := strings.Replace(string(original), "module "+path, "module caller", 1)
	caller += fmt.Sprintf("\nrequire %s v0.0.0\nreplace %[1]s => %q\n", path, folder)
	if err := os.WriteFile(filepath.Join(scratch, "go.mod"), []byte(caller), 0o600); err != nil {
		return err
	}
	sums, err := os.ReadFile(filepath.Join(folder, "go.sum"))
	if err != nil && !os.IsNotExist(err) {
		return err
	}
	return os.WriteFile(filepath.Join(scratch, "go.sum"), sums, 0o600)
}

// prelude is what the uses call.
const prelude = `
// pointerTo makes an assignment need identical types, not just assignable ones.
func pointerTo[T any](T) *T { return nil }

func isComparable[T comparable]() {}

// Only an untyped constant can be given these types.
type (
	anyNumber complex128
	anyString string
	anyBool   bool
)

var failed bool

func hasJSONName[T any](field, want, claim string) bool {
	found, _ := reflect.TypeFor[T]().FieldByName(field)
	name, _, _ := strings.Cut(found.Tag.Get("json"), ",")
	if name != want {
		println(claim+": it was", want, "and is now", name)
		failed = true
	}
	return true
}

func main() {
	if failed {
		os.Exit(1)
	}
}
`

const claimMark = " //: "

func (p *Program) source() string {
	var body strings.Builder
	for _, use := range p.Uses {
		body.WriteString(use.code + claimMark + use.Claim + "\n")
	}
	head := "package main\n\nimport \"os\"\nimport \"reflect\"\nimport \"strings\"\n"
	for _, line := range p.imports {
		// A package may be left with no use, once claims are waived.
		name, path, _ := strings.Cut(line, " ")
		if !strings.Contains(body.String(), name+".") {
			name = "_"
		}
		head += "import " + name + " " + path + "\n"
	}
	return head + prelude + "\n" + body.String()
}

var position = regexp.MustCompile(`(?m)^\./main\.go:(\d+):\d+`)

// nameClaims puts each line's claim in place of its number.
func nameClaims(output, source string) string {
	lines := strings.Split(source, "\n")
	return position.ReplaceAllStringFunc(output, func(match string) string {
		number, _ := strconv.Atoi(position.FindStringSubmatch(match)[1]) // it is all digits
		_, claim, found := strings.Cut(lines[number-1], claimMark)
		if !found {
			return lines[number-1]
		}
		return claim
	})
}
