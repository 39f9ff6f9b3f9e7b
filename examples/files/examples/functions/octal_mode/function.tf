output "mode" {
  value = provider::files::octal_mode("rwxr-x---") # "0750"
}
