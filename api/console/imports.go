package console

import (
	"encoding/base64"
	"errors"
	"io"
	"net/http"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/imports"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/schema"
)

const (
	// maxImport bounds a file, which the preview carries in its form: no replica has to keep it.
	maxImport     = 4 << 20
	importTimeout = 10 * time.Minute
)

var errNoFile = &pageError{http.StatusUnprocessableEntity, "Choose a CSV or .xlsx file."}

type importPage struct {
	People bool
	// Faults are what is wrong with the rows of a refused file.
	Faults []refusal.Detail
	// Result is that of a dry run of File, which is in base64.
	Result     *imports.Result
	Name, File string
	// Unmailed is true if invitations will be made that no mail carries.
	Unmailed bool
}

func (v *visit) importPage() importPage { return importPage{People: v.section == "/team"} }

func importForm(v *visit) error {
	page := v.importPage()
	may := v.May(schema.InviteUsers)
	if !page.People {
		can, err := v.tenantAbilities()
		if err != nil {
			return err
		}
		may = can.CreateEnvironment || can.CreateResources
	}
	if err := offered(may); err != nil {
		return err
	}
	return v.render("import", page)
}

func previewImport(v *visit) error {
	file, header, err := v.gin.Request.FormFile("file")
	if err != nil {
		return errNoFile
	}
	defer file.Close()
	data, err := io.ReadAll(file)
	if err != nil {
		return errBadForm
	}
	page := v.importPage()
	if page.Result, err = v.runImport(data, true); err != nil {
		return v.showFaults(err)
	}
	page.Name, page.File = header.Filename, base64.RawURLEncoding.EncodeToString(data)
	page.Unmailed = page.Result.Invited > 0 && !v.signIn.SendsMail()
	return v.render("import_preview", page)
}

func applyImport(v *visit) error {
	data, err := base64.RawURLEncoding.DecodeString(v.Field("file"))
	if err != nil {
		return errBadForm
	}
	result, err := v.runImport(data, false)
	if err != nil {
		return v.showFaults(err)
	}
	outcome := count(result.Created, "object is", "objects are") + " created."
	if v.importPage().People {
		outcome = count(result.Invited, "person is", "people are") + " invited."
	}
	if result.Updated > 0 {
		outcome += " " + count(result.Updated, "member is", "members are") + " put in more groups."
	}
	return v.done(nil, v.URL(v.section), outcome)
}

func (v *visit) runImport(data []byte, dryRun bool) (*imports.Result, error) {
	if len(data) > maxImport {
		return nil, errFormTooLarge
	}
	v.ctx, _ = v.host.Begin(v.gin, importTimeout)
	in := imports.Input{DryRun: dryRun, Read: func() ([]byte, error) { return data, nil }}
	if v.importPage().People {
		return v.imports.Users(v.ctx, v.caller, in)
	}
	return v.imports.Resources(v.ctx, v.caller, in)
}

// showFaults lists the rows that an error blames. It returns any other error.
func (v *visit) showFaults(err error) error {
	e, ok := errors.AsType[*refusal.Error](err)
	if !ok || len(e.Details) < 2 {
		return err
	}
	page := v.importPage()
	v.Problem, page.Faults = v.refuse(err), e.Details
	return v.render("import", page)
}
