//! Changes to the structure of a certificate, made on its JSON tree so that no field is forgotten.

use arbitrary::{Result, Unstructured};
use bireach_certificates::Certificate;
use serde_json::Value;

/// The parts that carry the proof. The instance and its digest are left alone.
const PROOF: [&str; 3] = ["answers", "steps", "models"];

/// Makes one to three changes: drops, repeats or swaps items, retargets or perturbs a number, or
/// splices in a part of `donor`. `None` if the result no longer decodes.
pub fn mutate(
    certificate: &Certificate,
    donor: &Certificate,
    random: &mut Unstructured,
) -> Result<Option<Certificate>> {
    let [mut tree, donor] = [certificate, donor].map(|c| serde_json::to_value(c).unwrap());
    let donated = places(&donor);
    for _ in 0..*random.choose(&[1, 1, 1, 2, 2, 3])? {
        let places = places(&tree);
        let place = random.choose(&places)?;
        let changed = match random.int_in_range(0..=4)? {
            0 => alike(place, &tree, &places, random)?,
            1 => alike(place, &donor, &donated, random)?,
            _ => None,
        };
        let node = tree.pointer_mut(place).unwrap();
        match changed {
            Some(other) => *node = other,
            None => perturb(node, random)?,
        }
    }
    Ok(serde_json::from_value(tree).ok())
}

/// The JSON pointers of all parts of the proof.
fn places(tree: &Value) -> Vec<String> {
    let mut open: Vec<(String, &Value)> = PROOF.map(|key| (format!("/{key}"), &tree[key])).into();
    let mut places = Vec::new();
    while let Some((place, node)) = open.pop() {
        let items = node.as_array().into_iter().flatten().enumerate();
        open.extend(items.map(|(index, item)| (format!("{place}/{index}"), item)));
        let fields = node.as_object().into_iter().flatten();
        open.extend(fields.map(|(key, field)| (format!("{place}/{key}"), field)));
        places.push(place);
    }
    places
}

/// A part of `tree` whose pointer differs from `place` in its indices only.
fn alike(
    place: &str,
    tree: &Value,
    places: &[String],
    random: &mut Unstructured,
) -> Result<Option<Value>> {
    fn kind(place: &str) -> impl Iterator<Item = u8> {
        place.bytes().filter(|byte| !byte.is_ascii_digit())
    }
    let others: Vec<&String> = places.iter().filter(|other| kind(other).eq(kind(place))).collect();
    Ok(if others.is_empty() { None } else { tree.pointer(random.choose(&others)?).cloned() })
}

fn perturb(node: &mut Value, random: &mut Unstructured) -> Result<()> {
    match node {
        Value::Bool(flag) => *flag = !*flag,
        Value::Null => *node = 0.into(),
        Value::Number(number) => {
            let n = number.as_i64().unwrap_or(0) % (1 << 40);
            let near =
                [n + 1, n + 1, n + 2, (n - 1).abs(), n - 1, -n, 2 * n, 0, 1, u32::MAX.into()];
            *node = (*random.choose(&near)?).into();
        }
        Value::Array(items) if !items.is_empty() => {
            let (a, b) = (random.choose_index(items.len())?, random.choose_index(items.len())?);
            // A pair, such as a counter with its entry, has a fixed length.
            let is_pair = items.len() == 2 && items[0].is_number();
            match random.int_in_range(0..=3)? {
                _ if is_pair => perturb(&mut items[a], random)?,
                0 if a != b => items.swap(a, b),
                1 => items.insert(a, items[b].clone()),
                _ => drop(items.remove(a)),
            }
        }
        Value::Object(fields) => {
            let index = random.choose_index(fields.len())?;
            perturb(fields.values_mut().nth(index).unwrap(), random)?;
        }
        Value::String(text) if text == "unknown" => {
            *node = serde_json::json!({"reachable": random.int_in_range(0..=20)?});
        }
        Value::String(_) | Value::Array(_) => {}
    }
    Ok(())
}
