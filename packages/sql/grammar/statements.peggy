Script = .*
