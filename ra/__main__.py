from ra.cli import main

main()
