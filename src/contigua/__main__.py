from contigua._cli.main import main

main()
