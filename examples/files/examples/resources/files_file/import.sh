terraform import files_file.greeting hello.txt
