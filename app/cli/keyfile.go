package cli

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"keywright/app/station"
	"keywright/internal/files"
	"keywright/internal/text"
	"keywright/serialproto/p25"
)

func (a *app) warnOf(notes []string) {
	for _, note := range notes {
		a.note(note)
	}
}

func addedWords(dryRun bool) string {
	if dryRun {
		return "Would add"
	}
	return "Added"
}

func notImported(path string, err error) error {
	return fmt.Errorf("%w\nNothing was imported", inFile(path, err))
}

func (a *app) showImport(noun string, dryRun bool, result station.Imported) error {
	a.warnOf(result.Notes)
	return a.show(result, func() {
		a.say("%s %s; %d updated, %d already there.",
			addedWords(dryRun), text.Count(len(result.Added), noun), len(result.Updated), len(result.Present))
		if dryRun {
			a.bullets("add", result.Added)
			a.bullets("update", result.Updated)
		}
		for _, change := range result.Changes {
			a.say("change: %v", change)
		}
		if dryRun && len(result.Keys) > 0 {
			printTable(&a.console, "KEY|KEYSET|SLN/CKR|KEY ID|ALGORITHM|CHECK VALUE|EXPIRES|ISSUER", result.Keys, importedKeyRow)
		}
	})
}

// importedKeyRow has the IDs in both bases, since an agency's list may be in either.
func importedKeyRow(k station.ImportedKey) []any {
	expires := ""
	if !k.Expires.IsZero() {
		expires = k.Expires.Local().Format(time.DateOnly)
	}
	return []any{
		k.Name, k.Keyset, inBothBases(uint16(k.SLN)), inBothBases(uint16(k.KeyID)),
		k.Algorithm, k.CheckValue, expires, k.Issuer,
	}
}

func inBothBases(id uint16) string { return fmt.Sprintf("%d (0x%04[1]X)", id) }

// placement is one use of --sln.
type placement struct {
	id  p25.KeyID
	sln p25.SLN
}

func parsePlacement(s string) (p placement, err error) {
	id, sln, found := strings.Cut(s, "=")
	if !found {
		return p, errors.New("give a key's ID, then =, then its SLN")
	}
	p.id, err = number[p25.KeyID](0, 0xFFFF).parse(id)
	if err != nil {
		return p, err
	}
	p.sln, err = slnFlag.parse(sln)
	return p, err
}

func slnsByKeyID(placements []placement) (map[p25.KeyID]p25.SLN, error) {
	slns := map[p25.KeyID]p25.SLN{}
	for _, p := range placements {
		if earlier, repeated := slns[p.id]; repeated && earlier != p.sln {
			return nil, usage("--sln gives key ID %d both SLN/CKR %d and SLN/CKR %d", p.id, earlier, p.sln)
		}
		slns[p.id] = p.sln
	}
	return slns, nil
}

func (a *app) importKeys() *cobra.Command {
	var options station.KeyImport
	var passphraseFile string
	var placements []placement
	table := tableFlags{kind: station.KeyTable}
	const short = "Import keys from CSV, xlsx, OP25's JSON, an .ekc or .dkf container, or another vault's transfer"
	c := a.vaultCommand("import FILE", short, func(s *station.Station, args []string) (err error) {
		options.Completion.SLNs, err = slnsByKeyID(placements)
		if err != nil {
			return err
		}
		data, err := files.Read(args[0], station.MaxFileSize)
		if err != nil {
			return err
		}
		defer clear(data)
		options.Decisions, err = a.decide(table, data)
		if err != nil {
			return err
		}
		options.Passphrase = func() (p25.Secret, error) {
			return a.passphrase(passphraseFile, "--file-passphrase-file", "The container's passphrase", false)
		}
		result, err := s.ImportKeys(data, options)
		if err != nil {
			return notImported(args[0], err)
		}
		return errors.Join(a.showImport("key", options.DryRun, result), a.saveMapping(table, data, options.Decisions))
	})
	c.Flags().StringVar(&passphraseFile, "file-passphrase-file", "", "read a container's passphrase from `FILE`")
	c.Flags().BoolVar(&options.FixParity, "fix-parity", false, "set DES parity bits instead of refusing the key")
	c.Flags().BoolVar(&options.DryRun, "dry-run", false, "say what would be imported, and change nothing")
	c.Flags().StringVar(&options.Issuer, "issuer", "",
		"the `AGENCY` that issued these keys; their successors are imported, never generated")
	table.add(c)
	parser[placement]{kind: "KEY_ID=SLN", parse: parsePlacement}.repeated(c, &placements, "sln",
		"give an SLN to a key that the file gives none; may be repeated")
	number[p25.SLN](1, 0xFFFF).flag(c, &options.Completion.FirstSLN, "first-sln",
		"number the keys that still have no SLN, from this one")
	algorithmFlag.repeated(c, &options.Completion.Algorithms, "algorithm",
		"the algorithm of keys that the file gives none; may be repeated, for keys of different lengths")
	return c
}

// keyExport makes a file of keys, and names them.
type keyExport func(s *station.Station, path string, sel station.Selection) (file []byte, names []string, err error)

// exportCommand writes the chosen keys, or all active ones, to a file.
func (a *app) exportCommand(use, short string, export keyExport) *cobra.Command {
	var sel station.Selection
	c := a.vaultCommand(use, short, func(s *station.Station, args []string) error {
		if err := a.checkOutput(args[0], true); err != nil {
			return err
		}
		sel.Names = args[1:]
		file, names, err := export(s, args[0], sel)
		if err != nil {
			return err
		}
		err = files.Write(args[0], file)
		return a.done(err, "Wrote %s to %s.", text.Count(len(names), "key"), args[0])
	})
	addSelection(c, &sel)
	return c
}

func extension(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

func (a *app) exportKeys() *cobra.Command {
	var passphraseFile string
	var keyset p25.Keyset
	export := func(s *station.Station, path string, sel station.Selection) ([]byte, []string, error) {
		forHarris := extension(path) == "dkf"
		if keyset != p25.ActiveKeyset && !forHarris {
			return nil, nil, usage("--keyset is only for a .dkf file")
		}
		const prompt = "A passphrase for the container"
		passphrase, err := a.passphrase(passphraseFile, "--file-passphrase-file", prompt, true)
		if err != nil {
			return nil, nil, err
		}
		defer passphrase.Wipe()
		if forHarris {
			return s.ExportHarrisKeys(a.officer(), sel, cmp.Or(keyset, 1), passphrase)
		}
		return s.ExportKeys(a.officer(), sel, passphrase)
	}
	const short = "Write keys, by default all active ones, to a container for KFDtool or for Harris's loader"
	c := a.exportCommand("export FILE.ekc|FILE.dkf [NAME...]", short, export)
	c.Flags().StringVar(&passphraseFile, "file-passphrase-file", "", "read the container's passphrase from `FILE`")
	tekKeysetFlag.flag(c, &keyset, "keyset", "in a .dkf file, "+
		"the keyset of keys that have none of their own (default 1)")
	return c
}

func (a *app) transferKeys() *cobra.Command {
	var to string
	export := func(s *station.Station, _ string, sel station.Selection) ([]byte, []string, error) {
		return s.TransferKeys(a.officer(), sel, to)
	}
	c := a.exportCommand("transfer FILE [NAME...]", "Write keys to a file that only one other vault can import", export)
	c.Flags().StringVar(&to, "to", "", "the other vault's `ADDRESS`, from its kwctl vault recipient")
	return require(c, "to")
}
