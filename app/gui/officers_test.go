package gui

import (
	"os"
	"strings"
	"testing"

	"keywright/app/station"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// agreeing says yes to every question, for what a test does behind the window.
var agreeing = station.Officer{Confirm: func(station.Question) bool { return true }}

const (
	strong = "maple orbit trout lantern"
	own    = "violet anvil crater spoon"
)

func (d *driver) signIn(passphrase string) {
	d.t.Helper()
	if d.session != nil {
		d.tap("Lock")
		d.background.Wait()
	}
	d.fill("Your name", "officer", "Passphrase", passphrase)
	d.tap("Unlock")
	d.until("the vault to open", func() bool { return d.session != nil })
	d.settle()
}

// signInFirst is a new officer's, who then has the passphrase own.
func (d *driver) signInFirst(name string) {
	d.t.Helper()
	d.tap("Lock")
	d.background.Wait()
	d.fill("Your name", name, "Passphrase", strong)
	d.tap("Unlock")
	d.see("Choose your own passphrase")
	d.fill("New passphrase", strong, "Again", strong)
	d.tap("Continue")
	d.see("That is the one that you were given")
	d.fill("New passphrase", own, "Again", own)
	d.tap("Continue")
	d.until("the vault to open", func() bool { return d.session != nil })
	d.settle()
}

func (d *driver) switchTo(vault, passphrase string) {
	d.t.Helper()
	d.tap("Lock")
	d.background.Wait()
	d.fill("Vault", d.path(vault))
	d.signIn(passphrase)
}

// offered returns those of some labels that the window shows.
func (d *driver) offered(labels []string) (shown []string) {
	for _, label := range labels {
		if strings.Contains("|"+d.words()+"|", "|"+label+"|") {
			shown = append(shown, label)
		}
	}
	return shown
}

func (d *driver) lack(labels ...string) {
	d.t.Helper()
	if shown := d.offered(labels); len(shown) > 0 {
		d.t.Errorf("the window offers %q:\n%s", shown, d.words())
	}
}

func planPatrol(t *testing.T, s *station.Station) {
	key := keyloader.Key{Name: "Patrol", Groups: []string{"Police"}}
	key.KeyInfo = p25.KeyInfo{SLN: 1, KeyID: 1, Algorithm: p25.AES256}
	Must(s.AddKey(station.Officer{}, key, 0))(t)
	Must(s.EditRadio("unit-1", true, station.RadioEdit{Groups: &key.Groups, RSI: new(p25.RSI(5001))}))(t)
}

func TestOfficersSeeOnlyWhatTheyMayDo(t *testing.T) {
	d := vaultDriver(t)
	planPatrol(t, d.station())
	d.goTo("Officers and kits")
	d.tap("Add an officer…")
	d.fill("Name", "Lee", "Their passphrase", "password1")
	d.see("Weak")
	d.fill("Their passphrase", strong, "Again", strong)
	d.see("Hard to guess")
	d.tap("Add", "Add an officer…")
	d.fill("Name", "Ada", "Role", "auditor", "Their passphrase", strong, "Again", strong)
	d.tap("Add", "Turn the rule on")

	// The custodian is offered each thing that the others must lack.
	keyWork := []string{"Generate", "Import", "Export", "Edit", "Rotate…"}
	jobWork := []string{"Rotate keys…", "Report a loss…"}
	fleetWork := []string{"Key radios", "One radio", "Add a radio", "Key the radios"}
	authWork := []string{"Choose the cable…", "Export for the auth center…", "More"}
	for screen, labels := range map[string][]string{
		"Keys": keyWork, "Rotation and loss": jobWork, "Fleet": fleetWork, "Authentication": authWork,
	} {
		d.goTo(screen)
		d.until(strings.Join(labels, ", "), func() bool { return len(d.offered(labels)) == len(labels) })
	}

	d.signInFirst("lee")
	d.see("as Lee (loader)", "Key radios")
	d.goTo("Keys")
	d.see("Patrol")
	d.lack(keyWork...)
	d.goTo("Rotation and loss")
	d.see("A radio is missing…")
	d.lack(jobWork...)

	d.signInFirst("Ada")
	d.see("Auditor's report")
	d.lack(fleetWork...)
	d.goTo("Audit")
	d.see("The log verifies")
	d.goTo("Authentication")
	d.see("Exported")
	d.lack(authWork...)

	// A removal needs a second officer, and offers a rotation.
	d.signIn("correct horse")
	d.goTo("Officers and kits")
	d.tap("Remove an officer…")
	d.fill("Officer", "Lee")
	d.tap("Continue")
	d.see(`Remove officer "Lee"`)
	d.fill("Second officer", "Ada", "Their passphrase", own)
	d.tap("Continue", "Remove")
	d.see("Lee could have seen 1 key: Patrol")
	d.tap("Rotate", "Continue", "Start")
	d.see("Rotation of Patrol")
}

func TestASecondOfficerSeesTheWorkAndCanTypeAgain(t *testing.T) {
	d := vaultDriver(t)
	planPatrol(t, d.station())
	OK(t, d.station().AddOfficer("Ada", store.Auditor, secret.FromString(strong)))
	OK(t, d.station().SetTwoPersonRule(station.Officer{}, true))
	d.goTo("Keys")
	d.tap("Export", "For KFDtool (.ekc)…")
	d.fill("Save as", d.path("out.ekc"), "Passphrase", strong, "Again", strong)
	d.tap("Export")
	d.see("a key container 1 key: Patrol", d.path("out.ekc"))
	d.fill("Second officer", "Ada", "Their passphrase", "a slip")
	d.tap("Continue")
	d.see("A second officer is needed", "wrong passphrase")
	d.typeIn(strong)
	d.tap("Continue")
	d.until("the file", func() bool {
		_, err := os.Stat(d.path("out.ekc"))
		return err == nil
	})
	d.goTo("Audit")
	d.see("the second officer did not sign in", `second officer "Ada"`)
}

func TestARecoverySheetSetsANewPassphrase(t *testing.T) {
	d := vaultDriver(t)
	d.goTo("Officers and kits")
	d.tap("Make a sheet…", "Make")
	Equal(t, true, strings.HasPrefix(string(Must(os.ReadFile(d.path("recovery-sheet.pdf")))(t)), "%PDF"))
	var code string
	OK(t, d.station().MakeSheet(agreeing, func(sheet station.Sheet) error {
		code = string(sheet.Code.Reveal())
		return nil
	}))
	d.tap("Lock")
	d.background.Wait()
	d.tap("Forgot your passphrase?")
	d.fill("Recovery code", strings.Repeat("0", 32), "New passphrase", strong, "Again", strong)
	d.tap("Set it")
	d.see("not the code")
	d.fill("Recovery code", strings.ToLower(code))
	d.tap("Set it")
	d.see("The sheet is used up")
	d.signIn(strong)
}

func TestAKitGoesOutAndComesBack(t *testing.T) {
	radio := StartBenchRadio(t, "--rsi", "5001", "--dli", "standard")
	d := vaultDriver(t)
	planPatrol(t, d.station())
	far := Must(station.Create(d.path("far.db"), secret.FromString(strong), "tech"))(t)
	address := Must(far.Recipient())(t)
	OK(t, far.Close())

	d.goTo("Officers and kits")
	d.tap("Kits", "Issue a kit…")
	d.fill("To", address, "Holder", "North garage", "Save as", d.path("out.kit"))
	d.tap("Select all", "Issue")
	d.see("is out", "Patrol")
	d.tap("Close")
	d.goTo("Fleet")
	d.see("(North garage): Out at another laptop|1 radio", "until its return is merged")
	d.tap("See the kits")
	d.see("Lend to another laptop")
	_, fingerprint, err := d.station().Address()
	OK(t, err)
	d.tap("Show the address")
	d.see("have the fingerprint " + fingerprint)
	d.tap("Close")

	d.switchTo("far.db", strong)
	d.drop(d.path("out.kit"))
	d.see("whether their fingerprint is", fingerprint)
	d.tap("Trust", "Close")
	Must(d.station().Sync(t.Context(), station.Target{Port: radio.Address}, false))(t)
	d.goTo("Officers and kits")
	d.tap("Return the kit…")
	d.fill("Save as", d.path("back.kit"))
	d.tap("Return", "Close")

	d.switchTo("vault.db", "correct horse")
	d.drop(d.path("back.kit"))
	d.see("On its cable, and their keys are now on record here: unit-1")
	d.tap("Close", "A laptop is lost…", "Continue")
	d.see("Compromised: Patrol")
	d.tap("Mark it lost")
	d.see("Loss of kit")
	Equal(t, store.KitLost, Must(d.station().Kits())(t)[0].State)
}
