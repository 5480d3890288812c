package keyfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"keywright/internal/column"
	"keywright/internal/limit"
	"keywright/internal/table"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

func (r *listReader) readTables(data []byte) error {
	file, err := column.Read(data, column.Request{
		Kinds:     []column.Kind{column.Keys},
		Decisions: r.options.decisions(),
		Wording:   r.options.Wording,
	})
	r.Columns = file.Mapping()
	r.Remarks = file.Remarks
	r.columnNotes = file.ColumnNotes()
	if err != nil && len(file.Rows()) == 0 {
		return err
	}
	r.faults.Add(err)
	for _, t := range file.Tables {
		if err := t.Require(column.KeyID); err != nil && len(t.Rows) > 0 {
			return err
		}
		order := dateOrder(t)
		for _, row := range t.Rows {
			d, err := readRow(row, order)
			if err != nil {
				d.key.Material.Wipe()
				r.faults.Add(err)
				continue
			}
			r.drafts = append(r.drafts, d)
		}
	}
	return nil
}

// readRow is given only the rows whose status is active. Package column has asked about any other.
func readRow(row column.Row, dates column.Notation) (draft, error) {
	d := draft{place: row.Place()}
	d.key.Name = cmp.Or(row.Text(column.Name), row.Text(column.Description))
	d.key.Groups = table.SplitList(row.Text(column.Groups))
	var faults limit.Faults
	for _, read := range []func(column.Row) error{
		d.readKeyset, d.readSLN, d.readKeyID, d.readAlgorithm, d.readMaterial, d.readType, d.readCheckValue, d.readIssuer,
	} {
		faults.Add(read(row))
	}
	faults.Add(d.readExpiry(row, dates))
	return d, faults.Err()
}

func (d *draft) readKeyset(row column.Row) error {
	if cell := row.Text(column.Keyset); cell == "" || strings.EqualFold(cell, "active") {
		return nil
	}
	n, err := row.Int(column.Keyset, 1, 0xFF)
	d.key.Keyset = p25.Keyset(n)
	return err
}

func (d *draft) readSLN(row column.Row) error {
	if row.Text(column.SLN) == "" {
		return nil
	}
	n, err := row.Int(column.SLN, 0, 0xFFFF)
	d.key.SLN = p25.SLN(n)
	d.hasSLN = true
	return err
}

func (d *draft) readKeyID(row column.Row) error {
	n, err := row.Int(column.KeyID, 0, 0xFFFF)
	d.key.KeyID = p25.KeyID(n)
	return err
}

func (d *draft) readAlgorithm(row column.Row) (err error) {
	cell := row.Text(column.Algorithm)
	if cell == "" {
		return nil
	}
	d.key.Algorithm, err = parseAlgorithm(cell, row.Notation(column.Algorithm))
	if err != nil {
		return row.Fault(column.Algorithm, err)
	}
	d.hasAlgorithm = true
	return nil
}

// parseAlgorithm reads a name or a number. Where nothing gives the number's base, package p25 judges it.
func parseAlgorithm(cell string, notation column.Notation) (p25.Algorithm, error) {
	n, err := table.ParseInt(cell, notation == column.Hex)
	switch {
	case err != nil:
		return p25.ParseAlgorithm(cell)
	case notation != "", strings.HasPrefix(strings.ToLower(cell), "0x"):
		return p25.ParseAlgorithm(fmt.Sprintf("%#x", n))
	}
	return p25.ParseAlgorithm(fmt.Sprint(n))
}

var allDigits = regexp.MustCompile(`^\d+$`)

func (d *draft) readMaterial(row column.Row) (err error) {
	cell := strings.TrimPrefix(row.Text(column.Key), "'")
	digits := 2 * d.key.Algorithm.KeySize()
	switch {
	case row.Notation(column.Key) == column.Decimal:
		err = errors.New("the header says that the key is decimal, and only hex is read; write it in hex")
	case allDigits.MatchString(cell) && len(cell) < digits:
		err = fmt.Errorf("the key has %d of its %d digits and no letters, "+
			"so a spreadsheet may have made a number of it "+
			"and dropped leading zeros; format the column as text, and enter the key again", len(cell), digits)
	default:
		d.key.Material, err = keyloader.ParseHex([]byte(cell))
	}
	if err != nil {
		return row.Fault(column.Key, err)
	}
	return nil
}

func (d *draft) readType(row column.Row) error {
	switch strings.ToLower(row.Text(column.KeyType)) {
	case "", "auto":
	case "tek", "traffic":
		d.hasType = true
	case "kek", "ukek":
		d.hasType = true
		d.key.KEK = true
	default:
		return row.Fault(column.KeyType, errors.New("it must be TEK, KEK, or empty to go by the SLN"))
	}
	return nil
}
