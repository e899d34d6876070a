// Generate writes everything that follows from the built-in models: each one's SpiceDB schema and
// validation file, and the manual's page about them. It runs in the schema folder.
package main

import (
	"log"
	"os"

	"github.com/ambit-authz/ambit/schema"
)

func main() {
	generated, err := files()
	if err != nil {
		log.Fatal(err)
	}
	for path, text := range generated {
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			log.Fatal(err)
		}
	}
}

// files returns the text of each generated file, by its path from the schema folder.
func files() (map[string]string, error) {
	generated := map[string]string{}
	var models []*schema.Model
	for _, name := range schema.Builtins() {
		m, err := schema.Load(name)
		if err != nil {
			return nil, err
		}
		models = append(models, m)
		generated["models/"+name+".zed"] = schema.Compile(m)
		generated["models/"+name+".validate.yaml"] = validationFile(m)
	}
	generated["../docs/models.md"] = manualPage(models)
	return generated, nil
}
