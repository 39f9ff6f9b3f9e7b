variable "password" {
  type      = string
  ephemeral = true
}

resource "cafe_barista" "morning" {
  login = "morning-shift"

  # To rotate the password, give a new one and raise the version.
  password_wo         = var.password
  password_wo_version = 1
}
