// option: exact_optional_property_types = true
// no: { guest: undefined } -> { guest?: string }
// no: { guest?: string | undefined } -> { guest?: string }
// yes: { guest?: string } -> { guest?: string | undefined }
// no: [string, undefined] -> [string, number?]
// yes: undefined -> { guest?: string }["guest"]
// no: { guest: string | undefined } extends Partial<infer T> ? T : never -> never
