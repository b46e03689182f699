import { ColonyError, may, permissionsOf, type Identity, type Permission, type Role } from '#proto'

export function requirePermission(caller: Identity, permission: Permission): void {
  if (may(caller, permission)) return
  throw new ColonyError('forbidden', `That needs the permission ${permission}, which you lack.`, {
    hint: 'An admin can give you another role, or another token.',
    details: { permission },
  })
}

/** Nobody hands out, or takes over, more than they have. */
export function requireAllOf(caller: Identity, role: Role): void {
  for (const permission of permissionsOf(role)) requirePermission(caller, permission)
}

export function within(permissions: Permission[], role: Role | undefined): Permission[] {
  return role ? permissionsOf(role).filter((one) => permissions.includes(one)) : permissions
}
