package gui

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"github.com/xuri/excelize/v2"

	"keywright/app/gui/internal/ui"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/keyloader/keyfile"
	"keywright/personality/model"
	"keywright/store"
)

func (d *driver) dropText(name, contents string) {
	OK(d.t, os.WriteFile(d.path(name), []byte(contents), 0o600))
	d.drop(d.path(name))
}

// readColumnAs works the pick list above a column of an import's preview. They count from 1.
func (d *driver) readColumnAs(number int, meaning string) {
	d.t.Helper()
	d.see("Read as")
	var lists []*ui.Select
	for _, o := range d.reachable() {
		if list, ok := o.(*ui.Select); ok {
			lists = append(lists, list)
		}
	}
	lists[number-1].SetSelected(meaning)
	Equal(d.t, meaning, lists[number-1].Selected)
}

func TestARostersColumnsAreChosenAboveItsRows(t *testing.T) {
	d := vaultDriver(t)
	const assets = "Name,Serial,RID,Lost?\nEngine 1,100TST0001,0010,N\nEngine 2,100TST0002,1A2B,N\n"
	d.dropText("assets.csv", assets)
	d.see("Name|Serial|Radio ID|Row|", "Engine 1|100TST0001|0010|N", `"Lost?", was not read, and it may bear on a status`)
	d.press(fyne.KeyReturn)
	Equal(t, true, d.window.InDialog())

	d.readColumnAs(4, "Do not read")
	d.see("Row 3, column RID:", "3|Engine 2|100TST0002|1A2B|N|2|Engine 1")
	OK(t, os.WriteFile(d.path("assets.csv"), []byte(strings.Replace(assets, "1A2B", "0011", 1)), 0o600))
	d.tap("Read the file again")
	d.see("was read as decimal: 0010 is 10, not 16; if it is hex, choose that")
	d.readColumnAs(3, "Radio ID, hex")
	d.see("Ready to import 2 radios", `Not read: "Lost?"`)
	Equal(t, 0, len(Must(d.station().Radios())(t)))
	d.press(fyne.KeyReturn)
	d.see("Imported 2 radios")
	Equal(t, 0x10, Must(d.station().Radio("Engine 1"))(t).ID)
}

func TestATableWithStrangeHeadersIsImported(t *testing.T) {
	d := vaultDriver(t)
	d.dropText("geraete.csv", "Bezeichnung;Nummer;Werk\nFlorian 1;7001;X1\nFlorian 2;7002;X2\n")
	d.tap("Preview")
	d.readColumnAs(1, "Name")
	d.readColumnAs(3, "Serial")
	d.see("Ready to import 2 radios")
	d.tap("Import")
	Equal(t, "X2", Must(d.station().Radio("Florian 2"))(t).Serial)
}

func TestAKeyFileIsCompletedAndItsKeysNeverShown(t *testing.T) {
	const aes = "8F3A1C77D2E9B4056A1F90C3E7B2D8415C6E0A93F1B7D24E8A05C9361F7BE2D4"
	d := vaultDriver(t)
	d.dropText("scanner.csv", "Key ID,Key\n6673,"+aes+"\n6674,1C587F1C13924FEF\n")
	d.see("6673|••••••••", "gives no SLN for key ID 6673", "gives no algorithm")
	d.fill("First SLN/CKR", "17", "Or key by key", "0x1A12=40")
	d.fill("Algorithm", "AES-256, DES-OFB or ADP, by each key's length")
	d.see("Ready to import 2 keys")
	Equal(t, false, strings.Contains(d.words(), aes[:6]) || strings.Contains(d.words(), "1C587F"))
	d.tap("Import")
	d.see("17|6673 (0x1A11)|AES-256", "40|6674 (0x1A12)|DES-OFB")

	d.tap("Export", "For Harris's Key Loader (.dkf)…")
	d.fill("Passphrase", "a long one indeed", "Again", "a long one indeed", "Keyset", "2")
	d.tap("Export")
	written := Must(os.ReadFile(d.path("keys.dkf")))(t)
	keys := Must(keyfile.ReadContainer(written, secret.FromString("a long one indeed"), keyfile.Options{}))(t).Keys
	Equal(t, 2, len(keys))
	Equal(t, "keyset 2 SLN/CKR 17", keys[0].Slot().String())
}

func TestTalkgroupsGoIntoANewPersonalityAndOntoAnICS205(t *testing.T) {
	d := vaultDriver(t)
	d.dropText("groups.csv", "Decimal,Alpha Tag,Covert key\n101,Dispatch,\n102,Vice,4\n")
	d.fill("Name", "County")
	d.tap("Create")
	d.see("102|Vice|4", "may bear on privacy")
	d.readColumnAs(3, "SLN/CKR")
	d.see("Ready to import 2 talkgroups into Imported")
	d.tap("Import")
	Equal(t, model.Private, d.draft.Systems[0].Groups[1].Voice)

	d.tap("File", "Export an ICS-205…")
	d.fill("Incident", "Harbour fire")
	d.tap("Export")
	Equal(t, true, bytes.HasPrefix(Must(os.ReadFile(d.path("ICS-205 County.pdf")))(t), []byte("%PDF")))
}

// pickOption works the first pick list that has an option.
func (d *driver) pickOption(option string) {
	d.t.Helper()
	d.see("Read as")
	for _, o := range d.reachable() {
		if list, ok := o.(*ui.Select); ok && slices.Contains(list.Options, option) {
			list.SetSelected(option)
			return
		}
	}
	d.t.Fatalf("no list offers %q", option)
}

// assetWorkbook has a heading and a status to ask about, on the first of two sheets.
func assetWorkbook(t *testing.T, serial string) string {
	book := excelize.NewFile()
	OK(t, book.SetSheetName("Sheet1", "Portables"))
	Must(book.NewSheet("Mobiles"))(t)
	for sheet, rows := range map[string][][]any{
		"Portables": {
			{"Name", "Serial", "Status"}, {"Portable " + serial, serial, "At depot"}, {"SURPLUS"}, {"", "100TST0002"},
		},
		"Mobiles": {{"Serial", "Name"}, {"100TST0003", "Car 3"}},
	} {
		for i, row := range rows {
			OK(t, book.SetSheetRow(sheet, fmt.Sprint("A", i+1), &row))
		}
	}
	return Must(book.WriteToBuffer())(t).String()
}

func TestQuestionsAboutRowsAreAnsweredAndRemembered(t *testing.T) {
	d := vaultDriver(t)
	d.dropText("march.xlsx", assetWorkbook(t, "100TST0001"))
	d.pickOption("All sheets")
	d.see(`Portables: Row 3, "SURPLUS"`, `Portables: Status "At depot"`, "Nothing can be imported")
	d.pickOption("Retired")
	d.see(`there is no status "At depot"`)
	for _, o := range d.reachable() {
		if list, ok := o.(*ui.Select); ok && list.Selected == "" {
			list.SetSelected("In repair")
		}
	}
	d.see("Ready to import 3 radios")
	d.tap("Save my choices for files with these headers")
	d.tap("Import")
	d.see("Imported 3 radios")
	Equal(t, store.RetiredRadio, Must(d.station().Radio("100TST0002"))(t).Status)

	d.dropText("april.xlsx", assetWorkbook(t, "100TST0009"))
	d.see(`The mapping "march.xlsx" was saved for these headers`, "Nothing can be imported")
	d.tap("Use it")
	d.see("Ready to import 1 radio")
	d.tap("Import")
	Equal(t, store.InRepair, Must(d.station().Radio("Portable 100TST0009"))(t).Status)

	d.dropText("renamed.csv", "Serial,Name\n100TST0003,Chief\n")
	d.see(`Chief: name "Chief" (was "Car 3")`)
}
