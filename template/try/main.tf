terraform {
  required_providers {
    scaffold = {
      source = "your-namespace/scaffold"
    }
  }
}

resource "scaffold_widget" "first" {
  name = provider::scaffold::slug("My First Widget")
}

output "widget" {
  value = scaffold_widget.first
}
