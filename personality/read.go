package personality

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
	"go.yaml.in/yaml/v3"

	"keywright/internal/text"
	"keywright/personality/internal/field"
	"keywright/personality/model"
)

// maxValues also bounds what aliases can multiply a small file into.
const maxValues = 30 * model.MaxEntries

// read walks the YAML itself, so as to go on past each fault and to note the
// line of every value.
func (d *Document) read(node *yaml.Node, v reflect.Value, path model.Path) {
	if len(d.lines) >= maxValues {
		return
	}
	d.lines[path] = node.Line
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	name := strings.TrimRight(string(path), "/0123456789")
	name = name[strings.LastIndex(name, "/")+1:]
	switch kind := v.Kind(); {
	case node.Tag == "!!null":
	case kind == reflect.Struct && node.Kind == yaml.MappingNode:
		d.readFields(node, v, path)
	case kind == reflect.Struct:
		d.unread(node, path, "write it as {name: ..., ...}", "an item of %s must be a set of fields", name)
	case kind == reflect.Slice && node.Kind == yaml.SequenceNode:
		for i, item := range node.Content[:min(len(node.Content), maxValues-len(d.lines))] {
			v.Set(reflect.Append(v, reflect.Zero(v.Type().Elem())))
			d.read(item, v.Index(i), path.Field(strconv.Itoa(i)))
		}
	case kind == reflect.Slice:
		d.unread(node, path, "write it as [first, second]", "%s must be a list", name)
	case node.Kind != yaml.ScalarNode:
		d.unread(node, path, "remove the brackets, or put the text in quotes", "%s must be one value", name)
	default:
		if err := field.Set(v, node.Value); err != nil {
			d.unread(node, path, "correct it", "%s %q: %v", name, text.Shorten(node.Value, 12), err)
		}
	}
}

func (d *Document) readFields(node *yaml.Node, v reflect.Value, path model.Path) {
	fields := field.Of(v.Type())
	seen := make([]bool, len(fields))
	for pair := range slices.Chunk(node.Content, 2) {
		key, at := pair[0], path.Field(pair[0].Value)
		switch i := slices.IndexFunc(fields, func(f field.Field) bool { return f.Name == key.Value }); {
		case len(d.Unread) >= model.MaxEntries:
			return
		case i < 0:
			d.unread(key, at, suggest(key.Value, fields), "unknown field %q", text.Shorten(key.Value, 24))
		case seen[i]:
			d.unread(key, at, "remove one", "%s is given twice", key.Value)
		default:
			seen[i] = true
			d.read(pair[1], v.FieldByIndex(fields[i].Index), at)
		}
	}
}

func (d *Document) unread(node *yaml.Node, path model.Path, remedy, problem string, args ...any) {
	d.Unread = append(d.Unread, model.Finding{Path: path, Line: node.Line, Problem: fmt.Sprintf(problem, args...), Remedy: remedy})
}

func suggest(unknown string, fields []field.Field) string {
	unknown = strings.ToLower(text.Shorten(unknown, 24))
	if strings.Contains(unknown, "password") || unknown == "unit_id" || unknown == "alias" {
		return "remove it: passwords, unit IDs and aliases belong to each radio's record in the vault"
	}
	var names []string
	for _, f := range fields {
		names = append(names, f.Name)
	}
	nearest := slices.MinFunc(names, func(a, b string) int {
		return levenshtein.ComputeDistance(unknown, a) - levenshtein.ComputeDistance(unknown, b)
	})
	if levenshtein.ComputeDistance(unknown, nearest) <= max(2, len(nearest)/3) {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	return "the fields here are " + strings.Join(names, ", ")
}
