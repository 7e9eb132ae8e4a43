import { beginBuiltIns } from '@lading/engine'

beginBuiltIns()
