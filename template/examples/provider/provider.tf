terraform {
  required_providers {
    scaffold = {
      source = "your-namespace/scaffold"
    }
  }
}

# The token comes from SCAFFOLD_TOKEN.
provider "scaffold" {
  endpoint = "https://api.example.com"
}
