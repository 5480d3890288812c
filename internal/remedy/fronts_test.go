package remedy_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	. "keywright/internal/testkit"
)

// commandLines are the folders that have commands and flags of their own, or test them.
var commandLines = []string{"app/cli", "cmd", "devicefw/kwradio", "internal/compat", "internal/testkit", "build"}

var commandOrFlag = regexp.MustCompile(`kwctl |[ (]--[a-z]{2}`)

func TestOnlyTheCommandLineNamesACommandOrAFlag(t *testing.T) {
	read := 0
	OK(t, filepath.WalkDir(Root(), func(path string, _ fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if slices.Contains(commandLines, filepath.ToSlash(Must(filepath.Rel(Root(), path))(t))) {
			return fs.SkipDir
		}
		if !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return nil
		}
		read++
		for node := range ast.Preorder(Must(parser.ParseFile(token.NewFileSet(), path, nil, 0))(t)) {
			if literal, ok := node.(*ast.BasicLit); ok && commandOrFlag.MatchString(literal.Value) {
				t.Errorf("%s has %s; use a remedy", path, literal.Value)
			}
		}
		return nil
	}))
	Equal(t, true, read > 100)
}
