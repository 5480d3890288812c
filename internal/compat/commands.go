package compat

import (
	"errors"
	"fmt"
	"os/exec"
	"reflect"
	"regexp"
	"slices"
	"strings"
)

// A Command is one of kwctl's, as its help describes it.
type Command struct {
	Path     []string
	Aliases  []string
	Flags    []Flag
	Children []string
}

func (c Command) String() string { return strings.Join(c.Path, " ") }

// A Flag is one that a command takes.
type Flag struct {
	Name, Shorthand string
	TakesValue      bool
	// Choices are its values, if the help lists them.
	Choices   []string
	Inherited bool
}

func (f Flag) equal(other Flag) bool { return reflect.DeepEqual(f, other) }

func help(kwctl string, args []string) (string, error) {
	output, err := run("", kwctl, append(slices.Clone(args), "--help")...)
	return string(output), err
}

// section returns the lines under one of the help's headings.
func section(help, heading string) []string {
	_, rest, found := strings.Cut(help, "\n"+heading+":\n")
	if !found {
		return nil
	}
	body, _, _ := strings.Cut(rest, "\n\n")
	return strings.Split(strings.TrimRight(body, "\n"), "\n")
}

var flagLine = regexp.MustCompile(`^  (?:-(\w), |    )--([\w-]+)(?: (\S+))?`)

func parseFlags(lines []string, inherited bool) []Flag {
	var flags []Flag
	for _, line := range lines {
		match := flagLine.FindStringSubmatch(line)
		if match == nil {
			continue // the rest of a long description
		}
		placeholder := match[3]
		flag := Flag{Name: match[2], Shorthand: match[1], TakesValue: placeholder != "", Inherited: inherited}
		if strings.Contains(placeholder, "|") {
			flag.Choices = strings.Split(placeholder, "|")
		}
		flags = append(flags, flag)
	}
	return flags
}

func parseHelp(path []string, text string) Command {
	c := Command{Path: path}
	for _, line := range section(text, "Available Commands") {
		c.Children = append(c.Children, strings.Fields(line)[0])
	}
	if names := section(text, "Aliases"); names != nil {
		c.Aliases = strings.Split(names[0], ", ")[1:]
	}
	c.Flags = parseFlags(section(text, "Flags"), false)
	c.Flags = append(c.Flags, parseFlags(section(text, "Global Flags"), true)...)
	return c
}

// Commands lists a kwctl's command at path, and all below it.
func Commands(kwctl string, path ...string) ([]Command, error) {
	text, err := help(kwctl, path)
	if err != nil {
		return nil, err
	}
	c := parseHelp(path, text)
	all := []Command{c}
	for _, child := range c.Children {
		below, err := Commands(kwctl, append(slices.Clone(path), child)...)
		if err != nil {
			return nil, err
		}
		all = append(all, below...)
	}
	return all, nil
}

// Check asks another kwctl for the command's help, under each of its names. A
// flag that is shown differently there is tried, since a hidden one still works.
func (c Command) Check(kwctl string) error {
	text, err := help(kwctl, c.Path)
	if err != nil || !c.isAnsweredBy(kwctl, text) {
		return fmt.Errorf("kwctl %v: the command is gone", c)
	}
	var faults []error
	for _, alias := range c.Aliases {
		aliasText, err := help(kwctl, append(c.group(), alias))
		if err != nil || aliasText != text {
			faults = append(faults, fmt.Errorf("kwctl %v: the alias %s is gone", c, alias))
		}
	}
	shown := parseHelp(c.Path, text).Flags
	for _, flag := range c.Flags {
		if slices.ContainsFunc(shown, flag.equal) {
			continue
		}
		for _, err := range c.checkFlag(kwctl, flag) {
			faults = append(faults, fmt.Errorf("kwctl %v: %w", c, err))
		}
	}
	return errors.Join(faults...)
}

func (c Command) group() []string { return slices.Clone(c.Path[:len(c.Path)-1]) }

// isAnsweredBy tells the command's own help from its group's, which is what an
// unknown command gets.
func (c Command) isAnsweredBy(kwctl, text string) bool {
	if strings.Contains(text, "\nUsage:\n  "+strings.TrimSpace("kwctl "+c.String())+" ") {
		return true
	}
	if len(c.Path) == 0 {
		return false
	}
	// It may have been renamed, with this name as an alias.
	groupText, err := help(kwctl, c.group())
	return err == nil && text != groupText
}

func (c Command) checkFlag(kwctl string, flag Flag) []error {
	spellings := []string{"--" + flag.Name}
	if flag.Shorthand != "" {
		spellings = append(spellings, "-"+flag.Shorthand)
	}
	var faults []error
	for _, spelling := range spellings {
		complaint := c.complaint(kwctl, spelling)
		needsValue := strings.Contains(complaint, "needs an argument")
		switch {
		case complaint != "" && !needsValue:
			faults = append(faults, fmt.Errorf("%s is refused: %s", spelling, complaint))
		case needsValue && !flag.TakesValue:
			faults = append(faults, fmt.Errorf("%s now needs a value", spelling))
		case !needsValue && flag.TakesValue:
			faults = append(faults, fmt.Errorf("%s no longer takes a value", spelling))
		}
	}
	for _, choice := range flag.Choices {
		if complaint := c.complaint(kwctl, "--"+flag.Name+"="+choice); complaint != "" {
			faults = append(faults, fmt.Errorf("--%s %s is refused: %s", flag.Name, choice, complaint))
		}
	}
	return faults
}

// complaint is what kwctl has against an argument. With --help before it, the
// argument is parsed and the command is not run.
func (c Command) complaint(kwctl, argument string) string {
	output, err := exec.Command(kwctl, append(slices.Clone(c.Path), "--help", argument)...).CombinedOutput()
	if err == nil {
		return ""
	}
	line, _, _ := strings.Cut(string(output), "\n")
	return fmt.Sprintf("%s (%v)", line, err)
}
