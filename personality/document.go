// Package personality is a personality as an officer keeps it: strict YAML
// whose faults come with line numbers, and which keeps its comments when it
// is saved. It also compares personalities in the officer's terms.
//
// The model and its rules are in package model, and a radio's form of it in
// package image.
package personality

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"keywright/internal/limit"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/p25"
)

// MaxFileSize bounds a personality's YAML.
const MaxFileSize = 4 << 20

// Document is a personality, and the text that it came from.
type Document struct {
	*model.Personality
	// Unread lists what could not be read: unknown fields, and values of the
	// wrong type. Saving would lose those.
	Unread model.Findings
	source []byte
	lines  map[model.Path]int
}

// NewDocument wraps a personality that has no text yet.
func NewDocument(p *model.Personality) *Document { return &Document{Personality: p} }

// Parse reads YAML. It fails only where the text is not one YAML mapping, so
// an unfinished personality can be opened; see Unread and Check.
func Parse(data []byte) (*Document, error) {
	if len(data) > MaxFileSize {
		return nil, limit.Errorf("it is over the limit of %d MiB for a personality; split it", MaxFileSize>>20)
	}
	data, err := text.Decode(data)
	if err != nil {
		return nil, err
	}
	root, err := parseYAML(data)
	if err != nil {
		return nil, err
	}
	r := reader{Document: &Document{Personality: new(model.Personality), source: data, lines: map[model.Path]int{}}}
	r.read(root, reflect.ValueOf(r.Personality).Elem(), "")
	if r.refusal != nil {
		return nil, r.refusal
	}
	return r.Document, nil
}

// parseYAML returns the one mapping that a file must hold.
func parseYAML(data []byte) (*yaml.Node, error) {
	if countMarks(data) > maxMarks {
		return nil, errTooManyValues
	}
	var root, extra yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	err := decoder.Decode(&root)
	if errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("it is empty; %w", remedy.StartPersonality)
	}
	if err != nil {
		return nil, explainSyntax(data, err)
	}
	err = decoder.Decode(&extra)
	endsThere := errors.Is(err, io.EOF) || err == nil && extra.Content[0].Tag == "!!null"
	if !endsThere {
		return nil, errors.New("it holds more than one YAML document; keep one personality to a file")
	}
	if root.Content[0].Kind != yaml.MappingNode {
		err := errors.New("it is not a personality, which is YAML that starts with format: 1")
		return nil, errors.Join(err, findOddSpaces(data))
	}
	return root.Content[0], nil
}

// Check reports the faults and warnings, with their lines. With keys, it also
// warns of what those lack.
func (d *Document) Check(keys []VaultKey) model.Findings {
	findings := slices.Clone(d.Unread)
	unread := map[model.Path]bool{}
	for _, f := range d.Unread {
		unread[f.Path] = true
	}
	for _, f := range append(d.Personality.Check(), keyWarnings(d.Personality, keys)...) {
		if !unread[f.Path] {
			f.Line = d.lineOf(f.Path)
			findings = append(findings, f)
		}
	}
	slices.SortStableFunc(findings, func(a, b model.Finding) int { return a.Line - b.Line })
	return firstFindings(findings)
}

// firstFindings cuts a long list short, and ends it with a count of the rest. That is a fault if any of them is.
func firstFindings(findings model.Findings) model.Findings {
	const most = 1000
	if len(findings) <= most {
		return findings
	}
	rest := findings[most:]
	return append(slices.Clone(findings[:most]), model.Finding{
		Warning: !slices.ContainsFunc(rest, func(f model.Finding) bool { return !f.Warning }),
		Line:    rest[0].Line,
		Problem: fmt.Sprintf("from here on there are %d more findings", len(rest)),
		Remedy:  "fix these first",
	})
}

// lineOf returns a field's line or, if the field is missing, that of the nearest part that should hold it.
func (d *Document) lineOf(path model.Path) int {
	for d.lines[path] == 0 && path != "" {
		path = path[:strings.LastIndex(string(path), "/")]
	}
	return d.lines[path]
}

// VaultKey is what a check needs to know of a traffic key.
type VaultKey struct {
	Name      string
	SLN       p25.SLN
	Algorithm p25.Algorithm
	// Usable is clear once it is retired, compromised or destroyed.
	Usable bool
}

// keyWarnings lists the SLNs for which the vault has no good key. With nil keys there is no vault to ask.
func keyWarnings(p *model.Personality, keys []VaultKey) (findings model.Findings) {
	limits, err := profile.Lookup(p.Profile)
	if err != nil {
		return nil
	}
	if keys == nil {
		if limits.AESKeys == 0 && len(p.KeyUse()) > 0 {
			findings = append(findings, model.Finding{
				Warning: true,
				Path:    "/profile",
				Problem: fmt.Sprintf("the %s profile has only DES, which can be broken", p.Profile),
				Remedy:  "use radios with AES where privacy matters",
			})
		}
		return findings
	}
	bySLN := map[p25.SLN][]VaultKey{}
	for _, key := range keys {
		bySLN[key.SLN] = append(bySLN[key.SLN], key)
	}
	for i, bank := range p.Keybanks {
		for j, sln := range bank.Keys {
			if problem, advice := judgeKeys(sln, bySLN[sln], limits); problem != "" {
				findings = append(findings, model.Finding{
					Warning: true, Path: model.Path("").Item("keybanks", i).Item("keys", j),
					Place: fmt.Sprint("keybank ", bank.Bank), Problem: problem, Remedy: advice,
				})
			}
		}
	}
	return findings
}

func judgeKeys(sln p25.SLN, keys []VaultKey, limits profile.Profile) (problem, advice string) {
	if len(keys) == 0 {
		return fmt.Sprintf("the vault has no key for SLN %d", sln), "generate or import one"
	}
	if !slices.ContainsFunc(keys, func(k VaultKey) bool { return k.Usable }) {
		return fmt.Sprintf("key %q for SLN %d is retired or compromised", keys[0].Name, sln), "generate a new one"
	}
	for _, key := range keys {
		switch {
		case !key.Usable:
		case limits.Capacity(key.Algorithm) == 0:
			problem = fmt.Sprintf("key %q is %v, which a %s radio cannot use", key.Name, key.Algorithm, limits.Name)
			return problem, "use a key of another algorithm"
		case key.Algorithm == p25.DES:
			problem = fmt.Sprintf("key %q is DES, which can be broken", key.Name)
			return problem, "move to AES-256 where the radios allow"
		}
	}
	return "", ""
}
