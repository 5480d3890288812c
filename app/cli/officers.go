package cli

import (
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

func (a *app) officerCommands() *cobra.Command {
	return group("officer", "Manage who may open the vault, and what each may do",
		a.addOfficer(), a.removeOfficer(), a.listOfficers(), a.twoPersonRule(), a.secondFactor())
}

// newPassphrase reads one for an officer, and warns if it is weak.
func (a *app) newPassphrase(file, flag, prompt, officer string) (p25.Secret, error) {
	chosen, err := a.passphrase(file, flag, prompt, true)
	if err == nil && chosen.Len() > 0 {
		a.note(station.PassphraseWarning(chosen, officer))
	}
	return chosen, err
}

func addNewPassphraseFlag(c *cobra.Command, file *string) {
	c.Flags().StringVar(file, "new-passphrase-file", "", "read the new passphrase from `FILE`")
}

// askSecond gives no name where there is nobody to ask.
func (a *app) askSecond(request station.SecondRequest) (second station.Second, err error) {
	if request.Refusal != nil {
		return second, request.Refusal
	}
	second.Name = a.secondOperator
	if second.Name == "" && a.interactive() {
		a.warn("A second officer is needed to %s.", request.Work)
		_, _ = fmt.Fprint(os.Stderr, "Their name: ")
		name, err := a.await(readLine)
		if err != nil {
			return second, err
		}
		second.Name = string(name)
	}
	if second.Name == "" {
		return second, nil
	}
	second.Factor = station.IdentityFile(a.secondIdentityFile, a.factorPrompts())
	prompt := "Passphrase of " + text.Printable(second.Name)
	second.Passphrase, err = a.passphrase(a.secondPassphraseFile, "--second-passphrase-file", prompt, false)
	return second, err
}

func (a *app) addOfficer() *cobra.Command {
	var role, file string
	run := func(s *station.Station, args []string) error {
		name := args[0]
		if !slices.Contains(store.Roles(), store.Role(role)) {
			return usage("there is no role %q; choose one of %v", role, store.Roles())
		}
		if err := s.Allow(station.MayManageOfficers); err != nil {
			return err
		}
		wasAlone := len(station.OfficerNames(s.Path())) == 0
		chosen, err := a.newPassphrase(file, "--new-passphrase-file", "Passphrase for "+text.Printable(name), name)
		if err != nil {
			return err
		}
		defer chosen.Wipe()
		err = s.AddOfficer(name, store.Role(role), chosen)
		if err == nil && wasAlone {
			a.note(fmt.Sprintf("each officer now signs in with --operator; you are custodian %q", s.Operator()))
		}
		return a.done(err, "Added %s %q.", role, name)
	}
	c := a.vaultCommand("add NAME", "Add an officer, with a passphrase of their own", run)
	c.Flags().StringVar(&role, "role", "", "their `ROLE`: custodian, loader or auditor")
	addNewPassphraseFlag(c, &file)
	return require(c, "role")
}

// removal is a station.Removal, with the rotation that followed it.
type removal struct {
	station.Removal
	Rotated []station.Succession `json:"rotated"`
}

func (a *app) removeOfficer() *cobra.Command {
	var rotate bool
	run := func(s *station.Station, args []string) (err error) {
		r := removal{Rotated: []station.Succession{}}
		r.Removal, err = s.RemoveOfficer(a.officer(), args[0])
		if err != nil {
			return err
		}
		if !a.json {
			a.say("Removed %s %q, and replaced the vault's keys.", r.Role, r.Name)
			a.field("Could have seen", listOrNone(r.Seen))
			a.bullets("note", r.Notes)
		}
		a.offerToDeleteCopies(s)
		if r.Name != s.Operator() && a.wantsRotation(r.Active, rotate) {
			rotated, err := s.StartRotation(a.officer(), station.Rotation{Selection: station.Selection{Names: r.Active}})
			if err != nil {
				return fmt.Errorf("the officer was removed, but the keys were not rotated: %w", err)
			}
			r.Rotated = append(r.Rotated, rotated.Successions...)
		}
		return a.show(r, func() { a.printRotationAfterRemoval(r) })
	}
	c := a.vaultCommand("remove NAME", "Revoke an officer's passphrase, and list the keys that they could have seen", run)
	c.Flags().BoolVar(&rotate, "rotate", false, "start a rotation of those keys (default: ask, on a terminal)")
	return c
}

// wantsRotation is not answered by --yes, since a rotation is a visit to every radio.
func (a *app) wantsRotation(keys []string, isOrdered bool) bool {
	if len(keys) == 0 || isOrdered || a.yes || !a.interactive() {
		return isOrdered && len(keys) > 0
	}
	return a.confirm(station.Question{Action: "Start a rotation of " + text.Some(keys)})
}

func (a *app) printRotationAfterRemoval(r removal) {
	if len(r.Rotated) > 0 {
		printTable(&a.console, successionHeaders, r.Rotated, successionRow)
	} else if len(r.Active) > 0 {
		a.say("The radios still use %s that they could have seen; rotate with `kwctl key rotate --all`.",
			text.Count(len(r.Active), "key"))
	}
}

func (a *app) listOfficers() *cobra.Command {
	run := func(s *station.Station, _ []string) error {
		staff, err := s.Staff()
		if err != nil {
			return err
		}
		return a.show(staff.Officers, func() {
			printTable(&a.console, "NAME|ROLE|ADDED|SECOND FACTOR", staff.Officers, func(o store.Officer) []any {
				return []any{o.Name, o.Role, when(o.Added), onOrOff(o.SecondFactor)}
			})
			a.field("Two-person rule", onOrOff(staff.TwoPersonRule))
			a.field("Recovery sheet", when(staff.Sheet))
		})
	}
	return a.vaultCommand("list", "List the officers", run)
}

func onOrOff(on bool) string {
	if on {
		return "on"
	}
	return "off"
}

func (a *app) twoPersonRule() *cobra.Command {
	run := func(s *station.Station, args []string) error {
		if len(args) > 0 {
			if args[0] != "on" && args[0] != "off" {
				return usage("the rule is on or off, not %q", args[0])
			}
			if err := s.SetTwoPersonRule(a.officer(), args[0] == "on"); err != nil {
				return err
			}
		}
		staff, err := s.Staff()
		if err != nil {
			return err
		}
		return a.showLine(staff, "The two-person rule is %s.", onOrOff(staff.TwoPersonRule))
	}
	const short = "Show or set whether exports, destruction, secrets and officers need a second officer"
	return a.vaultCommand("two-person [on|off]", short, run)
}
