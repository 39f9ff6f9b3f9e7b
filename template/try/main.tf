terraform {
  required_providers {
    scaffold = {
      source = "your-namespace/scaffold"
    }
  }
}

# For the API that `npm run api` starts.
provider "scaffold" {
  token = "open-sesame"
}

resource "scaffold_widget" "first" {
  name      = "my-first-widget"
  max_spins = 3
}

output "widget" {
  value = scaffold_widget.first
}
