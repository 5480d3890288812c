package personality

import (
	"bytes"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
	"go.yaml.in/yaml/v3"

	"keywright/internal/limit"
	"keywright/internal/remark"
	"keywright/internal/text"
	"keywright/personality/internal/field"
	"keywright/personality/model"
)

// The limits of a personality's text. Values are counted as often as aliases repeat them.
const (
	maxValues = 30 * model.MaxEntries
	// maxValueSize is far more than any name, which messages may quote.
	maxValueSize = 400
	maxUnread    = model.MaxEntries
	// maxMarks bounds what the YAML library builds before the values can be counted.
	maxMarks = 2 * maxValues
)

var errTooManyValues = limit.Errorf("it has more values than the limit of %d entries allows; split it",
	model.MaxEntries)

var errLongValue = limit.Errorf("a value is over the limit of %d bytes; shorten it", maxValueSize)

// countMarks counts the punctuation that can start a node.
func countMarks(data []byte) (count int) {
	for _, mark := range []string{",", ":", "[", "{", "- ", "-\n", "-\t", "?"} {
		count += bytes.Count(data, []byte(mark))
	}
	return count
}

// reader walks the YAML itself, so as to go on past each fault and to note
// the line of every value.
type reader struct {
	*Document
	// size counts the bytes of the values so far.
	size int
	// refusal is the limit that ended the walk.
	refusal error
}

func (r *reader) read(node *yaml.Node, v reflect.Value, path model.Path) {
	r.lines[path] = node.Line
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	r.size += len(node.Value)
	name := strings.TrimRight(string(path), "/0123456789")
	name = name[strings.LastIndex(name, "/")+1:]
	switch kind := v.Kind(); {
	case len(r.lines) >= maxValues:
		r.refusal = errTooManyValues
	case len(node.Value) > maxValueSize:
		r.refusal = remark.Line(node.Line).Fault(remark.Unreadable, errLongValue)
	case r.size > MaxFileSize:
		r.refusal = limit.Errorf("its aliases repeat values beyond the limit of %d MiB; use fewer", MaxFileSize>>20)
	case node.Tag == "!!null":
	case kind == reflect.Struct && node.Kind == yaml.MappingNode:
		r.readFields(node, v, path)
	case kind == reflect.Struct:
		r.unread(node, path, "write it as {name: ..., ...}", "an item of %s must be a set of fields", name)
	case kind == reflect.Slice && node.Kind == yaml.SequenceNode:
		r.readItems(node, v, path)
	case kind == reflect.Slice:
		r.unread(node, path, "write it as [first, second]", "%s must be a list", name)
	case node.Kind != yaml.ScalarNode:
		r.unread(node, path, "remove the brackets, or put the text in quotes", "%s must be one value", name)
	default:
		if err := field.Set(v, node.Value); err != nil {
			r.unread(node, path, "correct it", "%s %q: %v", name, text.Excerpt(node.Value, 12), err)
		}
	}
}

func (r *reader) readItems(node *yaml.Node, v reflect.Value, path model.Path) {
	for i, item := range node.Content {
		if r.refusal != nil {
			return
		}
		v.Set(reflect.Append(v, reflect.Zero(v.Type().Elem())))
		r.read(item, v.Index(i), path.Field(strconv.Itoa(i)))
	}
}

func (r *reader) readFields(node *yaml.Node, v reflect.Value, path model.Path) {
	fields := field.Of(v.Type())
	seen := make([]bool, len(fields))
	for pair := range slices.Chunk(node.Content, 2) {
		key, value := pair[0], pair[1]
		switch i := slices.IndexFunc(fields, func(f field.Field) bool { return f.Name == key.Value }); {
		case r.refusal != nil:
			return
		case i < 0:
			shown := text.Excerpt(key.Value, 24)
			r.unread(key, path.Field(shown), suggest(shown, fields), "unknown field %q", shown)
		case seen[i]:
			r.unread(key, path.Field(key.Value), "remove one", "%s is given twice", key.Value)
		default:
			seen[i] = true
			r.read(value, v.FieldByIndex(fields[i].Index), path.Field(key.Value))
		}
	}
}

// unread records a value that could not be read. It ends the walk after many, since aliases can repeat one.
func (r *reader) unread(node *yaml.Node, path model.Path, remedy, problem string, args ...any) {
	if len(r.Unread) == maxUnread {
		first := r.Unread[:limit.MaxLines].Err()
		r.refusal = errors.Join(first, limit.Errorf("it has more faults than the limit of %d; fix these first", maxUnread))
		return
	}
	if strings.ContainsFunc(node.Value, isOddSpace) {
		problem += ", and it has " + noBreakSpace
		remedy = retypeSpace
	}
	finding := model.Finding{Path: path, Line: node.Line, Problem: fmt.Sprintf(problem, args...), Remedy: remedy}
	r.Unread = append(r.Unread, finding)
}

func suggest(unknown string, fields []field.Field) string {
	unknown = strings.ToLower(unknown)
	if strings.Contains(unknown, "password") || unknown == "unit_id" || unknown == "alias" {
		return "remove it: passwords, Radio IDs and aliases belong to each radio's record in the vault"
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
