package cli_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"keywright/app/station"
	"keywright/firmware"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/keyloader"
	"keywright/serialproto/p25"
	"keywright/store"
)

// leastRoles has every command under the least role that may run it. PORT is one that does not exist.
var leastRoles = map[store.Role][]string{
	store.Custodian: {
		"air dismiss r --reason known",
		"auth add --suid 1.2.3", "auth export out.age --to ADDRESS", "auth forget --suid 1.2.3",
		"firmware add fw.kwfw", "firmware new-seed", "firmware push fw.kwfw --port PORT", "firmware remove fw.kwfw",
		"firmware rollback --port PORT", "firmware sign pass --version 2.0.0 --out out.kwfw",
		"fleet add new", "fleet edit r --holder x", "fleet import roster.csv", "fleet mark --owner x --sln 5",
		"fleet password r --kind user --show", "fleet password r --kind user --generate", "fleet remove r", "fleet unmark 1",
		"fleet adopt --all", "fleet decide --sln 5 --key-id 5 --algorithm des --erase", "fleet sign-off r",
		"fleet repair r", "fleet replace r --with other", "fleet return r",
		"job advance", "job call-off", "job close", "job due --on 2099-01-01",
		"fleet abilities r --room 20", "fleet found r", "key id-range 100-200",
		"key add --name n --sln 9 --key-id 9", "key compromise k", "key destroy k", "key edit k --name n",
		"key export out.ekc --file-passphrase-file pass", "key export out.dkf --file-passphrase-file pass",
		"key generate --name n --sln 9 --key-id 9", "key import keys.csv", "key receive --port PORT", "key retire k",
		"key rotate k", "key transfer out.age --to ADDRESS", "key load k --allow-compromised --port PORT",
		"kit issue out.kit r --to ADDRESS", "kit merge pass",
		"officer add x --role custodian --new-passphrase-file pass", "officer remove auditor", "officer two-person on",
		"personality duplicate p q", "personality rename p q", "personality delete p", "personality share p s",
		"firmware update --port PORT",
		"personality save county.yaml", "personality write county.yaml --port PORT",
		"radio config --rekey off --port PORT", "radio enroll --name n --port PORT", "radio error-log --clear --port PORT",
		"radio options --set aes --port PORT", "radio password --kind user --generate --port PORT",
		"radio recover --port PORT", "radio reset --port PORT", "radio seed --port PORT", "radio seed --erase --port PORT",
		"radio zeroize --full --port PORT", "rekey setup --port PORT",
		"recovery revoke", "recovery sheet out.pdf", "vault backup out.db", "vault restore backup.db",
		"vault agency County", "vault backups out.folder", "vault copies --delete", "kit withdraw none",
		"rekey send r k --allow-compromised --port PORT", "rekey send r k --allow-compromised --out out.rekey",
	},
	store.Loader: {
		"audit radio --port PORT", "auth erase --port PORT", "auth list --port PORT", "auth load --port PORT",
		"firmware verify fw.kwfw", "fleet lost r --dry-run", "fleet missing r", "job tick --item inhibit",
		"key load k --port PORT",
		"kit lost none", "kit open pass", "kit return out.back", "personality read --port PORT",
		"personality compare county.yaml --port PORT",
		"radio changeover --to 2 --port PORT", "radio erase --sln 1 --port PORT", "radio error-log --port PORT",
		"radio info --port PORT", "radio inventory --port PORT", "radio keysets --port PORT", "radio kmf --port PORT",
		"radio login --kind user --from-vault --port PORT", "radio rsi --port PORT", "radio self-test --port PORT",
		"radio zeroize --port PORT", "rekey record empty.rekey", "rekey send r k --port PORT",
		"rekey send r k --out out.rekey", "sync --port PORT", "sync --port PORT --port other", "vault recipient",
	},
	store.Auditor: {
		"air import pass", "air list",
		"audit fleet", "audit history r", "audit log --verify", "auth keys", "firmware list",
		"fleet list", "fleet marks", "fleet show r", "job list", "job show", "key holders k", "key list", "key rollout",
		"kit list", "officer list", "officer two-person", "personality list", "personality check county.yaml",
		"firmware radios", "personality systems", "personality secure county.yaml",
		"report compliance --out out.csv", "report custody k --out out.csv", "report inventory r --out out.csv",
		"fleet export out.csv", "fleet unknown", "report keys --out out.csv", "report destruction --out out.csv",
		"report loss r --out out.csv",
		"report log --out out.csv", "report visits --out out.csv", "vault agency",
		"report receipt r --out out.csv", "vault passphrase --new-passphrase-file pass",
		"vault backups", "vault check", "vault copies", "vault repair", "officer factor --remove",
		"audit talk", "fleet abilities r", "job notice --out notice.pdf", "key id-range",
	},
}

var needNoOfficer = []string{
	"adapter info", "adapter test", "demo", "doctor", "firmware inspect", "init", "personality diff",
	"mapping list", "mapping remove",
	"personality sheet",
	"personality export", "personality import", "personality new", "personality schema", "personality show", "ports",
	"recovery use", "rekey forward", "sim new", "sim panel", "version",
}

func TestEveryCommandHasARole(t *testing.T) {
	known := slices.Clone(needNoOfficer)
	for _, lines := range leastRoles {
		known = append(known, lines...)
	}
	manual := string(Must(exec.Command("kwctl", "manual").Output())(t))
	headings := regexp.MustCompile(`(?m)^###? kwctl ([a-z][a-z-]*(?: [a-z][a-z-]*)?)`).FindAllStringSubmatch(manual, -1)
	Equal(t, true, len(headings) > 100)
	for _, heading := range headings {
		if !slices.ContainsFunc(known, func(line string) bool { return strings.HasPrefix(line+" ", heading[1]+" ") }) {
			t.Errorf("%s has no role in this test", heading[1])
		}
	}
}

// staffedFolder has a vault in which each officer is named for their role, and the files that commands read.
func staffedFolder(t *testing.T) (folder, address string) {
	s, _ := vaultAndProgram(t)
	folder = filepath.Dir(s.Path())
	OK(t, s.AddOfficer("loader", store.Loader, passphrase))
	OK(t, s.AddOfficer("auditor", store.Auditor, passphrase))
	key := keyloader.Key{Name: "k", KeyInfo: p25.KeyInfo{SLN: 1, KeyID: 1, Algorithm: p25.AES256}}
	Must(s.AddKey(station.Officer{}, key, 0))(t)
	Must(s.Rotate(station.Officer{}, station.Selection{All: true}, 0))(t)
	Must(s.EditRadio("r", true, station.RadioEdit{}))(t)
	release := firmware.Release{Version: "1.0.0", Profile: "standard", Control: secret.Random(64).Reveal()}
	signed := Must(s.SignFirmware(release))(t)
	OK(t, s.AddFirmware(signed))
	OK(t, s.Backup(station.Officer{}, filepath.Join(folder, "backup.db")))
	for name, contents := range map[string][]byte{
		"pass":        passphrase.Reveal(),
		"fw.kwfw":     signed.Append(nil),
		"roster.csv":  []byte("Name,Serial\nnew,123ABC4567\n"),
		"keys.csv":    Read(t, "keys/full-96.csv"),
		"county.yaml": Read(t, "personalities/county.yaml"),
		"empty.rekey": []byte(`{"keywright_rekey": 1}`),
	} {
		OK(t, os.WriteFile(filepath.Join(folder, name), contents, 0o600))
	}
	return folder, Must(s.Recipient())(t)
}

func TestEachRoleIsRefusedWhatItMayNotDo(t *testing.T) {
	if UnderRaceDetector {
		t.Skip("each of its many programs starts slowly there")
	}
	t.Parallel()
	folder, address := staffedFolder(t)
	vault := filepath.Join(folder, "vault.db")
	fill := strings.NewReplacer("PORT", filepath.Join(folder, "no-port"), "ADDRESS", address)
	s := Must(store.Open(vault, passphrase, "tester"))(t)
	defer func() { _ = s.Close() }()
	state := func() (digests store.Digests, log []store.Entry) {
		OK(t, s.View(func(tx *store.Tx) error {
			digests, log = Must(tx.Digests())(t), Must(tx.Entries())(t)
			return nil
		}))
		return digests, log
	}
	// A refusal changes no record, and adds one failed entry to the log.
	run := func(role store.Role, line string) (output string, isOnlyLogged bool) {
		before, logBefore := state()
		signIn := []string{"--yes", "--vault", vault, "--passphrase-file", "pass", "--operator", string(role)}
		cmd := exec.Command("kwctl", append(strings.Fields(fill.Replace(line)), signIn...)...)
		cmd.Dir = folder
		cmd.Stdin = strings.NewReader(strings.Repeat("12", 16) + "\n")
		out, _ := cmd.CombinedOutput() // the output says
		after, log := state()
		last := log[len(log)-1]
		isLogged := len(log) == len(logBefore)+1 && last.Operator == string(role) && last.Outcome == store.Failed
		return string(out), before == after && isLogged
	}
	for _, role := range []store.Role{store.Loader, store.Auditor} {
		for least, lines := range leastRoles {
			isAllowed := slices.Index(store.Roles(), role) <= slices.Index(store.Roles(), least)
			for _, line := range lines {
				output, isOnlyLogged := run(role, line)
				isRefused := strings.Contains(output, `" may not `) || strings.Contains(output, "holds nothing")
				if isRefused == isAllowed || isRefused && !isOnlyLogged || strings.Contains(output, "--help") {
					t.Errorf("%s, as %s: %s", line, role, output)
				}
			}
		}
	}
	made := Must(filepath.Glob(filepath.Join(folder, "out.*")))(t)
	Equal(t, []string{filepath.Join(folder, "out.csv")}, made)
}
