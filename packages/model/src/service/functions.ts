import common from './common.sh?raw'
import formerUnits from './former-units.sh?raw'

/** The sh functions that every init system shares. A package with no service has them too, to stop one that it drops. */
export const SERVICE_FUNCTIONS: readonly string[] = [common, formerUnits]
