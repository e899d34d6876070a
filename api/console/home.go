package console

func home(v *visit) error { return v.render("home", nil) }
