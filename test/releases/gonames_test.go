package releases_test

import (
	"bytes"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// goPart has a file for each package that other modules can import: the import path on one line, and
// then the package's export data, which describes its types.
const goPart, exportSuffix = "go", ".export.gz"

func isInternal(importPath string) bool {
	return slices.Contains(strings.Split(importPath, "/"), "internal")
}

// load returns the packages of a module that match a pattern, with what the mode asks for.
func load(t *testing.T, module folder, mode packages.LoadMode, pattern string) []*packages.Package {
	loaded, err := packages.Load(&packages.Config{Dir: string(module), Mode: mode}, pattern)
	require.NoError(t, err)
	require.NotEmpty(t, loaded)
	return loaded
}

func pinGoNames(t *testing.T, module, release folder) {
	for _, listed := range load(t, module, packages.NeedName|packages.NeedFiles|packages.NeedModule, "./...") {
		if len(listed.GoFiles) == 0 || listed.Name == "main" || isInternal(listed.PkgPath) {
			continue
		}
		pkg := load(t, module, packages.LoadTypes, listed.PkgPath)[0]
		require.Empty(t, pkg.Errors)
		// Without positions, the data holds no path of the machine that wrote it.
		export := bytes.NewBufferString(pkg.PkgPath + "\n")
		require.NoError(t, gcexportdata.Write(export, nil, pkg.Types))
		release.sub(goPart).write(t, strings.TrimPrefix(pkg.PkgPath, listed.Module.Path+"/")+exportSuffix, export.Bytes())
	}
}

func readExport(t *testing.T, export []byte) *types.Package {
	importPath, data, _ := bytes.Cut(export, []byte("\n"))
	pkg, err := gcexportdata.Read(bytes.NewReader(data), token.NewFileSet(), map[string]*types.Package{}, string(importPath))
	require.NoError(t, err)
	return pkg
}

// goLosses returns the incompatible changes that apidiff finds between a release and a module,
// other than those to names that no other module could use.
func goLosses(t *testing.T, release, module folder) (lost []string) {
	exports := release.sub(goPart)
	require.NoError(t, fs.WalkDir(os.DirFS(string(exports)), ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, exportSuffix) {
			return err
		}
		old := readExport(t, exports.read(t, name))
		now := load(t, module, packages.LoadTypes, old.Path())[0]
		if len(now.Errors) > 0 {
			lost = append(lost, old.Path()+" cannot be loaded: "+now.Errors[0].Msg)
			return nil
		}
		for _, change := range apidiff.Changes(old, now.Types).Changes {
			if !change.Compatible && !mayChange(old, change.Message) {
				lost = append(lost, old.Path()+": "+change.Message)
			}
		}
		return nil
	}))
	return lost
}

// mayChange judges one of apidiff's findings, such as "Config.Directory: removed" or
// "(*Client).Check: changed from ...", by what the name was in the release.
func mayChange(old *types.Package, change string) bool {
	subject, what, _ := strings.Cut(change, ": ")
	name, memberName, isMember := strings.Cut(strings.NewReplacer("(*", "", ")", "").Replace(subject), ".")
	object := old.Scope().Lookup(name)
	if object == nil {
		return false
	}
	_, isType := object.(*types.TypeName)
	switch {
	case !isType:
		return needsInternal(old, object.Type())
	case !isMember:
		// The type must stay for the sake of its other fields, but a field that may change can make it incomparable.
		return what == "old is comparable, new is not" && needsInternal(old, object.Type())
	}
	if member, _, _ := types.LookupFieldOrMethod(object.Type(), true, old, memberName); member != nil {
		return needsInternal(old, member.Type())
	}
	// A new method breaks those who implement an interface, and nobody could implement this one.
	return what == "added" && needsInternal(old, object.Type())
}

// needsInternal reports whether a type names one from an internal/ package. It looks into the
// exported fields and interface methods of pkg's own types too, except where they are only results:
// a caller can use such a result without naming what is in it.
func needsInternal(pkg *types.Package, typ types.Type) bool {
	entered := map[*types.Named]bool{}
	var needs func(typ types.Type, isResult bool) bool
	needs = func(typ types.Type, isResult bool) bool {
		var parts []types.Type
		switch typ := typ.(type) {
		case *types.Alias: // one outside internal/ gives callers a name for its type
			return typ.Obj().Pkg() != nil && isInternal(typ.Obj().Pkg().Path())
		case *types.Named:
			owner := typ.Obj().Pkg()
			if owner != nil && isInternal(owner.Path()) {
				return true
			}
			parts = slices.Collect(typ.TypeArgs().Types())
			if owner == pkg && !isResult && !entered[typ] {
				entered[typ] = true
				parts = append(parts, typ.Underlying())
			}
		case *types.Signature:
			for result := range typ.Results().Variables() {
				if needs(result.Type(), true) {
					return true
				}
			}
			for parameter := range typ.Params().Variables() {
				parts = append(parts, parameter.Type())
			}
		case *types.Struct:
			for field := range typ.Fields() {
				if field.Exported() {
					parts = append(parts, field.Type())
				}
			}
		case *types.Interface:
			for method := range typ.Methods() {
				parts = append(parts, method.Type())
			}
		case *types.Map:
			parts = []types.Type{typ.Key(), typ.Elem()}
		case interface{ Elem() types.Type }: // a pointer, slice, array or channel
			parts = []types.Type{typ.Elem()}
		}
		return slices.ContainsFunc(parts, func(part types.Type) bool { return needs(part, isResult) })
	}
	return needs(typ, false)
}

func TestExportedGoNamesAreKept(t *testing.T) {
	t.Parallel()
	forEachRelease(t, func(t *testing.T, release folder) {
		assert.Empty(t, goLosses(t, release, folder(testenv.Root(t))))
	})
}

func TestOnlyGoNamesThatNeedAnInternalTypeMayChange(t *testing.T) {
	t.Parallel()
	module, release := folder(t.TempDir()), folder(t.TempDir())
	module.write(t, "go.mod", []byte("module example.com/shop\n\ngo 1.26\n"))
	module.write(t, "internal/stock/stock.go", []byte("package stock\ntype Old struct{}\ntype New struct{}"))
	module.write(t, "gone/gone.go", []byte("package gone"))
	module.write(t, "till/till.go", []byte(`package till
		import "example.com/shop/internal/stock"
		type Config struct { Stock *stock.Old; Spare *stock.Old; Host Host; Name string; Size int }
		type Host interface { Export(map[string]stock.Old); Begin(int) }
		type Printer interface { Print() }
		type Till struct { stock *stock.Old }
		func Mount(Config) {}
		func Defaults() Config { return Config{} }
		func Count(*Till) int { return 0 }
		func (*Till) Load(func([]stock.Old)) {}
		func (*Till) Open() {}`))
	pinGoNames(t, module, release)
	require.Empty(t, goLosses(t, release, module))

	require.NoError(t, os.RemoveAll(module.path("gone")))
	module.write(t, "till/till.go", []byte(`package till
		import "example.com/shop/internal/stock"
		type Config struct { Stock []stock.New; Host Host; Size int64; Added bool }
		type Host interface { Send(stock.New); Begin(string) }
		type Printer interface { Print(); Feed() }
		type Till struct { stock *stock.New }
		func Mount(Config, *stock.New) {}
		func Count(*Till) *stock.New { return nil }
		func Added() {}`))
	var lost []string
	for _, loss := range goLosses(t, release, module) {
		loss, _, _ = strings.Cut(strings.TrimPrefix(loss, "example.com/shop/till: "), ":")
		lost = append(lost, loss)
	}
	assert.ElementsMatch(t, []string{
		"example.com/shop/gone cannot be loaded", "Config.Name", "Config.Size", "Host.Begin", "Printer.Feed", "Defaults", "Count", "(*Till).Open",
	}, lost)
}
