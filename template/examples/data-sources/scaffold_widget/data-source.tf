data "scaffold_widget" "example" {
  id = scaffold_widget.example.id
}
