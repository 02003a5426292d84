fn main() -> Result<(), tribe_transpile::Error> {
    tribe_transpile::build("src/pricing.tribe")?;
    Ok(())
}
