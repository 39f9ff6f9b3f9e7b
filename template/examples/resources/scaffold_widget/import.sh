terraform import scaffold_widget.example 6f1c2b0e-8a54-4d1f-9c3e-2b7a90d4e5f6
