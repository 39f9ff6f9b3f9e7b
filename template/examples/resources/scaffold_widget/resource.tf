resource "scaffold_widget" "example" {
  name = "first"
  size = "large"
  tags = { team = "platform" }
}
