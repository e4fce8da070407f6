//! Just enough of Java's object serialisation for JCEKS secrets: objects of strings, enums and byte arrays.

use crate::asn1::Malformed;
use crate::wire::Wire;

pub const MAGIC: [u8; 4] = [0xac, 0xed, 0, 5];

const NULL: u8 = 0x70;
const REFERENCE: u8 = 0x71;
const CLASS: u8 = 0x72;
const OBJECT: u8 = 0x73;
const STRING: u8 = 0x74;
const ARRAY: u8 = 0x75;
const END_OF_BLOCK: u8 = 0x78;
const ENUM: u8 = 0x7e;

const MAX_DEPTH: u8 = 8;

/// Reads past one serialised object, which must hold exactly `N` byte arrays.
pub fn byte_arrays<'a, const N: usize>(wire: &mut Wire<'a>) -> Result<[&'a [u8]; N], Malformed> {
    if wire.take(MAGIC.len())? != MAGIC {
        return Err(Malformed);
    }
    let mut arrays = Vec::new();
    value(wire, &mut arrays, MAX_DEPTH)?;
    arrays.try_into().map_err(|_| Malformed)
}

/// Reads past one value. For a class, returns how many fields it has with its superclasses.
fn value<'a>(wire: &mut Wire<'a>, arrays: &mut Vec<&'a [u8]>, depth: u8) -> Result<u32, Malformed> {
    let depth = depth.checked_sub(1).ok_or(Malformed)?;
    match wire.u8()? {
        NULL => {}
        REFERENCE => drop(wire.u32()?),
        STRING => drop(wire.short_string()?),
        ARRAY => {
            value(wire, arrays, depth)?;
            arrays.push(wire.string()?);
        }
        ENUM => {
            value(wire, arrays, depth)?;
            value(wire, arrays, depth)?;
        }
        OBJECT => {
            for _ in 0..value(wire, arrays, depth)? {
                value(wire, arrays, depth)?;
            }
        }
        CLASS => {
            let (_name, _version_and_flags, fields) = (wire.short_string()?, wire.take(9)?, wire.u16()?);
            for _ in 0..fields {
                let (b'L' | b'[', _name) = (wire.u8()?, wire.short_string()?) else { return Err(Malformed) };
                value(wire, arrays, depth)?;
            }
            let END_OF_BLOCK = wire.u8()? else { return Err(Malformed) };
            return Ok(u32::from(fields) + value(wire, arrays, depth)?);
        }
        _ => return Err(Malformed),
    }
    Ok(0)
}
