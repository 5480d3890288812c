package personality

import (
	"bytes"
	"cmp"
	"fmt"
	"reflect"
	"regexp"
	"slices"

	"go.yaml.in/yaml/v3"

	"keywright/personality/internal/field"
	"keywright/personality/model"
)

var section = regexp.MustCompile(`\n+((?:#.*\n)*(?:keybanks|systems|zones|scan_lists):)`)

// YAML writes the personality as it now is, keeping the comments and the
// order of fields in the text that it came from.
func (d *Document) YAML() ([]byte, error) {
	if err := d.Unread.Err(); err != nil {
		return nil, fmt.Errorf("saving would lose what could not be read:\n%w", err)
	}
	root := &yaml.Node{Kind: yaml.DocumentNode, Content: []*yaml.Node{toNode(reflect.ValueOf(*d.Personality))}}
	if d.source != nil {
		var old yaml.Node
		if err := yaml.Unmarshal(d.source, &old); err != nil {
			return nil, err
		}
		adopt(root, &old, reflect.TypeFor[model.Personality]())
	}
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	if err := encoder.Encode(root); err != nil {
		return nil, err
	}
	if err := encoder.Close(); err != nil {
		return nil, err
	}
	return section.ReplaceAll(out.Bytes(), []byte("\n\n$1")), nil
}

func toNode(v reflect.Value) *yaml.Node {
	switch v.Kind() {
	case reflect.Struct:
		node := &yaml.Node{Kind: yaml.MappingNode}
		switch v.Interface().(type) {
		case model.Group, model.Channel, model.Individual:
			node.Style = yaml.FlowStyle
		}
		for _, f := range field.Of(v.Type()) {
			value := v.FieldByIndex(f.Index)
			if !isEmpty(value) || !f.Optional {
				node.Content = append(node.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: f.Name}, toNode(value))
			}
		}
		return node
	case reflect.Slice:
		node := &yaml.Node{Kind: yaml.SequenceNode}
		if v.Type().Elem().Kind() != reflect.Struct {
			node.Style = yaml.FlowStyle
		}
		for i := range v.Len() {
			node.Content = append(node.Content, toNode(v.Index(i)))
		}
		return node
	case reflect.String:
		return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: v.String()}
	}
	return &yaml.Node{Kind: yaml.ScalarNode, Value: field.Text(v)}
}

func isEmpty(v reflect.Value) bool { return v.IsZero() || v.Kind() == reflect.Slice && v.Len() == 0 }

// adopt gives a new node the comments and layout of the old one in its place.
// Both hold a value of type t.
func adopt(node, old *yaml.Node, t reflect.Type) {
	node.HeadComment = old.HeadComment
	node.LineComment = old.LineComment
	node.FootComment = old.FootComment
	if node.Kind != old.Kind {
		return
	}
	switch node.Kind {
	case yaml.DocumentNode:
		adopt(node.Content[0], old.Content[0], t)
	case yaml.MappingNode:
		node.Style = old.Style
		adoptFields(node, old, t)
	case yaml.SequenceNode:
		if len(old.Content) > 0 {
			node.Style = old.Style
		}
		adoptItems(node, old, t.Elem())
	}
}

func adoptFields(node, old *yaml.Node, t reflect.Type) {
	types := map[string]reflect.Type{}
	for _, f := range field.Of(t) {
		types[f.Name] = f.Type
	}
	pairs := slices.Collect(slices.Chunk(node.Content, 2))
	var ordered []*yaml.Node
	for was := range slices.Chunk(old.Content, 2) {
		valueType, known := types[was[0].Value]
		i := slices.IndexFunc(pairs, func(pair []*yaml.Node) bool { return pair[0].Value == was[0].Value })
		if i >= 0 {
			key, value := pairs[i][0], pairs[i][1]
			adopt(key, was[0], reflect.TypeFor[string]())
			adopt(value, was[1], valueType)
			// A list that has outgrown its [] has no line of its own.
			if isBlockList(value) {
				key.LineComment = cmp.Or(key.LineComment, value.LineComment)
				value.LineComment = ""
			}
			ordered = append(ordered, key, value)
			pairs = slices.Delete(pairs, i, i+1)
		} else if known && saysNothing(was[1], valueType) {
			ordered = append(ordered, was...)
		}
	}
	node.Content = append(ordered, slices.Concat(pairs...)...)
}

func isBlockList(node *yaml.Node) bool {
	return node.Kind == yaml.SequenceNode && node.Style != yaml.FlowStyle && len(node.Content) > 0
}

// saysNothing reports whether a field was written out as not set. That depends
// on its type: a NAC of 0, or a switch that is false, says something.
func saysNothing(value *yaml.Node, t reflect.Type) bool {
	switch {
	case value.Anchor != "":
		return false
	case value.Tag == "!!null":
		return true
	case t.Kind() == reflect.Slice:
		return value.Kind == yaml.SequenceNode && len(value.Content) == 0
	}
	read := reflect.New(t).Elem()
	return value.Kind == yaml.ScalarNode && field.Set(read, value.Value) == nil && read.IsZero()
}

// adoptItems pairs items by name, and what was renamed by position.
func adoptItems(node, old *yaml.Node, t reflect.Type) {
	byName := map[string]*yaml.Node{}
	for _, was := range old.Content {
		byName[itemName(was)] = was
	}
	var renamed []int
	for i, item := range node.Content {
		if was := byName[itemName(item)]; was != nil {
			adopt(item, was, t)
			delete(byName, itemName(item))
		} else {
			renamed = append(renamed, i)
		}
	}
	for _, i := range renamed {
		if i < len(old.Content) && byName[itemName(old.Content[i])] != nil {
			adopt(node.Content[i], old.Content[i], t)
		}
	}
}

func itemName(item *yaml.Node) string {
	if item.Kind == yaml.MappingNode {
		for pair := range slices.Chunk(item.Content, 2) {
			if pair[0].Value == "name" || pair[0].Value == "bank" {
				return pair[1].Value
			}
		}
	}
	return item.Value
}
